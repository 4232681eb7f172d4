use graphwire_graph::Rng;
use graphwire_graph::read::{self, Options};

/// How many of `rounds` damaged copies are refused. None may panic.
pub fn refusals(valid: &str, rounds: usize) -> usize {
    const LITTER: &[u8] = b"0123456789 \t\n\r-+.,;|\"'#%{}:aenpst\0\xff\xc3";
    let mut rng = Rng::new(1);
    let refusals = (0..rounds).filter(|_| {
        let mut bytes = valid.as_bytes().to_vec();
        for _ in 0..=rng.below(3) {
            let (at, litter) = (rng.index(bytes.len()), LITTER[rng.index(LITTER.len())]);
            match rng.below(8) {
                0 => bytes.truncate(at + 1),
                1..4 => bytes.insert(at, litter),
                _ => bytes[at] = litter,
            }
        }
        read::from_reader(&bytes[..], &Options::default()).is_err()
    });
    refusals.count()
}

#[test]
fn random_damage_to_a_table_or_a_dimacs_file_gives_a_graph_or_an_error() {
    for valid in [
        "c x\np max 3 2\nn 1 s\nn 3 t\na 1 2 5\na 2 3 9223372036854775807\n",
        "p min 3 1\nn 1 2\nn 3 -2\na 1 3 0 4 -1.5\n",
        "p asn 2 1\nn 1\na 1 2 3\n",
        "p edge 3 2\ne 1 2\ne 2 3\n",
        "Title\nfrom;to;capacity;supply\n\"Köln\";b;1.250,5;\nb;;;−2\n",
        "1,2,3\n2,3,4\n",
        "# from to w\n\"a b\" c 1\nc d 2\n",
        "1 2 {'weight': 3}\n2 3 {}\n",
    ] {
        let rounds = 400 * crate::scale();
        assert!((1..rounds).contains(&refusals(valid, rounds)), "{valid}");
    }
}
