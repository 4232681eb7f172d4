//! How much memory the process may take, as far as Linux tells. Other systems show no limit.

use std::path::Path;

/// A limit on the process's memory, in bytes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Limit {
    pub bytes: u64,
    /// How much of it the process has taken.
    pub used: u64,
    /// What a message calls it.
    pub name: &'static str,
}

/// The limit that leaves the least room.
pub(crate) fn tightest() -> Option<Limit> {
    tightest_by(&|path| std::fs::read_to_string(path).unwrap_or_default())
}

fn tightest_by(read: &dyn Fn(&Path) -> String) -> Option<Limit> {
    let [status, limits, machine, groups] =
        ["/proc/self/status", "/proc/self/limits", "/proc/meminfo", "/proc/self/cgroup"]
            .map(|path| read(path.as_ref()));
    let kibibytes = |text: &str, key: &str| figure(text, key).map(|size| size << 10);
    let swap = kibibytes(&machine, "SwapTotal:").unwrap_or(0);
    [
        (figure(&limits, "Max address space"), "VmSize:", "the process's limit (ulimit -v)"),
        (figure(&limits, "Max data size"), "VmData:", "the process's limit (ulimit -d)"),
        (of_container(&groups, swap, read), "VmRSS:", "the container's limit"),
        (kibibytes(&machine, "MemTotal:").map(|size| size + swap), "VmRSS:", "the machine's memory"),
    ]
    .into_iter()
    .filter_map(|(bytes, used, name)| {
        Some(Limit { bytes: bytes?, used: kibibytes(&status, used).unwrap_or(0), name })
    })
    .min_by_key(|limit| limit.bytes.saturating_sub(limit.used))
}

/// The least limit of the process's control group and those above it, with the swap that each may use.
fn of_container(groups: &str, swap: u64, read: &dyn Fn(&Path) -> String) -> Option<u64> {
    let mut limits = Vec::new();
    for (controllers, group) in groups.lines().filter_map(|line| line.split_once(':')?.1.split_once(":/")) {
        let root = match controllers {
            "" => "/sys/fs/cgroup",
            "memory" => "/sys/fs/cgroup/memory",
            _ => continue,
        };
        for folder in Path::new(group).ancestors() {
            let size = |file: &str| figure(&read(&Path::new(root).join(folder).join(file)), "");
            let swap = size("memory.swap.max").map_or(swap, |most| most.min(swap));
            let limit = size("memory.max").or_else(|| size("memory.limit_in_bytes"));
            limits.extend(limit.map(|limit| limit.saturating_add(swap)));
            limits.extend(size("memory.memsw.limit_in_bytes"));
        }
    }
    limits.into_iter().min()
}

/// The number after `key` at the start of a line. There is none for `unlimited` or `max`.
fn figure(text: &str, key: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with(files: &[(&str, &str)]) -> Option<(u64, u64, &'static str)> {
        let usual = [
            ("/proc/self/status", "VmSize:\t 8 kB\nVmRSS:\t 2 kB\n"),
            ("/proc/self/limits", "Max address space   unlimited   unlimited   bytes\n"),
            ("/proc/meminfo", "MemTotal:  100 kB\nSwapTotal: 0 kB\n"),
        ];
        let read = |path: &Path| {
            files.iter().chain(&usual).find(|file| Path::new(file.0) == path).map_or("", |file| file.1).into()
        };
        tightest_by(&read).map(|limit| (limit.bytes, limit.used, limit.name))
    }

    #[test]
    fn the_limit_with_the_least_room_counts() {
        assert_eq!(with(&[]), Some((102_400, 2048, "the machine's memory")));
        let process = [("/proc/self/limits", "Max address space  50000  unlimited  bytes\n")];
        assert_eq!(with(&process), Some((50_000, 8192, "the process's limit (ulimit -v)")));
        let nested = [
            ("/proc/self/cgroup", "0::/pod/job\n"),
            ("/sys/fs/cgroup/pod/job/memory.max", "max\n"),
            ("/sys/fs/cgroup/pod/memory.max", "9000\n"),
        ];
        let older = [
            ("/proc/self/cgroup", "5:cpu:/\n4:memory:/docker/1\n"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "9000\n"),
        ];
        assert_eq!([with(&nested), with(&older)], [Some((9000, 2048, "the container's limit")); 2]);
        assert_eq!(tightest_by(&|_| String::new()), None);
    }
}
