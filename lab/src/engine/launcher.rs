//! The options of the timely engine, and the place that a launcher gives this process.

use std::net::IpAddr;

use clap::Args;
use graphwire_graph::read;

use super::MOST_WORKERS;
use crate::Environment;

const BASE_PORT: u16 = 2101;

/// The variables for rank and size of Open MPI, Slurm and a Kubernetes indexed job. Each may run inside the next.
const LAUNCHERS: [(&str, Option<&str>); 3] = [
    ("OMPI_COMM_WORLD_RANK", Some("OMPI_COMM_WORLD_SIZE")),
    ("SLURM_PROCID", Some("SLURM_NTASKS")),
    ("JOB_COMPLETION_INDEX", None),
];

#[derive(Clone, Debug, Default, PartialEq, Args)]
#[command(next_help_heading = "Timely")]
pub(super) struct TimelyOptions {
    /// A file with a HOST:PORT on each line, for processes that all run this command. They are not authenticated
    #[arg(long, value_name = "FILE", value_parser = read_hosts)]
    hosts: Option<Hosts>,

    /// This process's place in the host file, from 0 [default: from Open MPI, Slurm or Kubernetes]
    #[arg(long, value_name = "R", requires = "hosts")]
    rank: Option<usize>,

    /// Under a launcher with no host file: the loopback port of rank 0 [default: 2101]
    #[arg(long, value_name = "PORT", conflicts_with = "hosts", value_parser = clap::value_parser!(u16).range(1..))]
    base_port: Option<u16>,
}

#[derive(Clone, Debug, PartialEq)]
struct Hosts(Vec<String>);

/// One of several processes that someone else has started.
#[derive(Debug, PartialEq)]
pub(super) struct Place {
    pub rank: usize,
    pub hosts: Vec<String>,
}

fn read_hosts(path: &str) -> Result<Hosts, String> {
    parse_hosts(&read::short_text(path.as_ref()).map_err(|error| format!("it cannot be read: {error}"))?)
}

fn parse_hosts(text: &str) -> Result<Hosts, String> {
    let mut hosts: Vec<String> = Vec::new();
    for (number, line) in (1..).zip(text.lines()) {
        let line = line.split('#').next().unwrap_or_default().trim();
        let is_host = |host: &str| !host.is_empty() && !host.contains(char::is_whitespace);
        match line.rsplit_once(':').filter(|(host, _)| is_host(host)).map(|(_, port)| port.parse::<u16>()) {
            _ if line.is_empty() => {}
            _ if hosts.len() == MOST_WORKERS => return Err(format!("it has more than {MOST_WORKERS} hosts")),
            Some(Ok(1..)) if hosts.iter().any(|host| host == line) => {
                return Err(format!("line {number} repeats {line}"));
            }
            Some(Ok(_)) => hosts.push(line.into()),
            _ => return Err(format!("line {number} is not HOST:PORT, with a port up to 65535")),
        }
    }
    if hosts.is_empty() { Err("it has no hosts".into()) } else { Ok(Hosts(hosts)) }
}

impl TimelyOptions {
    /// An option that was given, and that says someone else starts the processes.
    pub fn given(&self) -> Option<&'static str> {
        self.hosts.as_ref().map(|_| "--hosts").or(self.base_port.map(|_| "--base-port"))
    }

    /// This process's place, by the options and the launcher's variables. There is none if it is alone.
    pub fn place(&self, variable: impl Fn(&str) -> Option<String>) -> Result<Option<Place>, String> {
        let number = |name: &str| {
            let parse =
                |text: String| text.trim().parse().map_err(|_| format!("{name} is {text:?}, not a number"));
            variable(name).filter(|text| !text.is_empty()).map(parse).transpose()
        };
        let (mut rank, mut size) = (self.rank, None);
        for (rank_variable, size_variable) in LAUNCHERS {
            if rank.is_none() {
                rank = number(rank_variable)?;
                size = rank.and(size_variable).map(number).transpose()?.flatten();
            }
        }
        let Some(rank) = rank else {
            return match self.given() {
                Some("--hosts") => Err("--hosts needs --rank, or a launcher such as mpirun".into()),
                Some(option) => Err(format!("{option} needs a launcher such as mpirun")),
                None => Ok(None),
            };
        };
        let hosts = match (&self.hosts, size) {
            (Some(Hosts(hosts)), Some(size)) if size != hosts.len() => {
                return Err(format!("the launcher has {size} ranks, and the host file has {}", hosts.len()));
            }
            (Some(Hosts(hosts)), _) => hosts.clone(),
            (None, Some(size @ ..=MOST_WORKERS)) => {
                let port = |rank| if rank == 0 { self.base_port.unwrap_or(BASE_PORT) } else { 0 };
                (0..size).map(|rank| format!("127.0.0.1:{}", port(rank))).collect()
            }
            (None, Some(size)) => {
                return Err(format!("the launcher has {size} ranks, and the limit is {MOST_WORKERS}"));
            }
            (None, None) => return Err("the launcher gives a rank and no size, so --hosts is needed".into()),
        };
        if rank >= hosts.len() {
            return Err(format!("there is no rank {rank} among {}: ranks count from 0", hosts.len()));
        }
        Ok(Some(Place { rank, hosts }))
    }
}

impl Place {
    pub fn warn_if_exposed(&self, environment: &Environment) {
        if let Some(host) = self.hosts.iter().find(|address| !is_loopback(address)) {
            let risk = "the timely engine's connections are neither authenticated nor encrypted";
            environment.warn(format_args!("{host} is beyond loopback, and {risk}"));
        }
    }
}

fn is_loopback(address: &str) -> bool {
    let host = address.rsplit_once(':').map_or(address, |(host, _)| host).trim_matches(['[', ']']);
    host.eq_ignore_ascii_case("localhost") || host.parse().is_ok_and(|ip: IpAddr| ip.is_loopback())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn place(hosts: Option<&str>, rank: Option<usize>, variables: &str) -> Result<Option<Place>, String> {
        let options =
            TimelyOptions { hosts: hosts.map(|text| parse_hosts(text).unwrap()), rank, base_port: None };
        options.place(|name| variables.split(' ').find_map(|pair| Some(pair.strip_prefix(name)?[1..].into())))
    }

    #[test]
    fn each_launcher_gives_the_rank_and_the_innermost_wins() {
        let (two, slurm) = (Some("a:1\nb:1"), "SLURM_PROCID=1 SLURM_NTASKS=2");
        let rank = |hosts, rank, variables| place(hosts, rank, variables).unwrap().map(|place| place.rank);
        assert_eq!(rank(None, None, "SLURM_PROCID="), None);
        assert_eq!(rank(two, None, "JOB_COMPLETION_INDEX=1"), Some(1));
        assert_eq!(rank(two, Some(0), slurm), Some(0));
        assert_eq!(
            rank(None, None, &format!("{slurm} OMPI_COMM_WORLD_RANK=4 OMPI_COMM_WORLD_SIZE=5")),
            Some(4)
        );
        let hosts = vec!["127.0.0.1:2101".into(), "127.0.0.1:0".into()];
        assert_eq!(place(None, None, slurm), Ok(Some(Place { rank: 1, hosts })));
        for (hosts, variables, cause) in [
            (None, "JOB_COMPLETION_INDEX=0", "--hosts is needed"),
            (two, "JOB_COMPLETION_INDEX=2", "no rank 2 among 2"),
            (two, "SLURM_PROCID=1 SLURM_NTASKS=3", "3 ranks, and the host file has 2"),
            (None, "SLURM_PROCID=1 SLURM_NTASKS=9999", "the limit is 256"),
            (two, "SLURM_PROCID=x", "not a number"),
            (two, "", "needs --rank"),
        ] {
            assert!(place(hosts, None, variables).unwrap_err().contains(cause), "{cause}");
        }
    }

    #[test]
    fn a_host_file_reads_as_people_save_it() {
        let (file, text) = (
            tempfile::NamedTempFile::new().unwrap(),
            "\u{feff}# ranks\r\n localhost:1 \r\n\r\n[::1]:2 # two\rb:0\nb:0",
        );
        std::fs::write(&file, text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()).unwrap();
        let Hosts(hosts) = read_hosts(file.path().to_str().unwrap()).unwrap();
        assert_eq!(hosts, ["localhost:1", "[::1]:2", "b:0", "b:0"]);
        assert!(hosts.iter().map(|host| is_loopback(host)).eq([true, true, false, false]));
        for (text, cause) in [
            ("", "no hosts"),
            ("a:1\r\nb", "line 2 is not"),
            ("a:1 b:2", "line 1"),
            ("a:70000", "line 1"),
            ("a:1\na:1", "repeats"),
        ] {
            assert!(parse_hosts(text).unwrap_err().contains(cause), "{text}");
        }
    }
}
