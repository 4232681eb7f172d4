use std::cell::Cell;

use graphwire_graph::{Rng, VertexId};
use graphwire_protocols::control::{Account, Bank, Customer, Form};
use graphwire_runtime::{Context, Port, Protocol};

use super::{network, pattern, runners};
use crate::support::{random, scale, seeds, sync, topology};

thread_local! {
    /// The balance of the whole pool. The simulator runs every handler on the test's own thread.
    static BALANCE: Cell<i64> = const { Cell::new(0) };
}

/// A bank whose balance is audited after every handler.
#[derive(Debug)]
struct Audited(Bank);

impl Audited {
    fn audit(&self, before: Account) {
        let net = |account: Account| account.deposited as i64 - account.withdrawn as i64;
        BALANCE.set(BALANCE.get() + net(self.0.account()) - net(before));
        assert!(BALANCE.get() >= 0, "the pool is overdrawn");
    }
}

impl Protocol for Audited {
    const NAME: &'static str = "bank";
    type Input = Customer;
    type Message = <Bank as Protocol>::Message;
    type Output = Option<Account>;

    fn start(customer: Customer, ctx: &mut impl Context<Self::Message>) -> Self {
        let audited = Self(Bank::start(customer, ctx));
        audited.audit(Account::default());
        audited
    }

    fn receive(&mut self, from: Port, message: Self::Message, ctx: &mut impl Context<Self::Message>) {
        let before = self.0.account();
        self.0.receive(from, message, ctx);
        self.audit(before);
    }

    fn finish(self) -> Option<Account> {
        self.0.finish()
    }
}

fn meets_both_requirements(form: Form) {
    let mut stranded = 0;
    for seed in seeds(200) {
        let mut rng = Rng::new(seed);
        let tree = network(&mut rng);
        let (n, most) = (tree.vertex_count(), if tree.vertex_count() > 20 { 10 } else { 80 });
        let (deposits, withdrawals) = (pattern(&mut rng, n, most), pattern(&mut rng, n, most));
        let (deposited, wanted): (u64, u64) = (deposits.iter().sum(), withdrawals.iter().sum());
        let waste = [0, deposited / 2, rng.below(deposited + 1), rng.below(100_000)][rng.index(4)];
        let customer = |vertex: VertexId| {
            let plan =
                Account { deposited: deposits[vertex.index()], withdrawn: withdrawals[vertex.index()] };
            Customer {
                form,
                waste: (vertex.index() == 0).then_some(waste),
                plan,
                seed: seed + vertex.index() as u64,
            }
        };
        BALANCE.set(0);
        let audited = random(seed).run::<Audited>(&tree, customer);
        let others = runners(seed).into_iter().skip(1).map(|runner| runner.run::<Bank>(&tree, customer));
        for run in others.chain([audited]) {
            let accounts: Vec<_> = run.unwrap().outputs.into_iter().map(Option::unwrap).collect();
            assert_eq!(
                accounts.iter().map(|account| account.deposited).sum::<u64>(),
                deposited,
                "seed {seed}"
            );
            let withdrawn: u64 = accounts.iter().map(|account| account.withdrawn).sum();
            assert!(withdrawn <= deposited, "seed {seed}");
            assert!(withdrawn == wanted || deposited - withdrawn < waste.max(1), "seed {seed}");
            stranded += u32::from(withdrawn < wanted.min(deposited));
        }
    }
    assert!(u64::from(stranded) > 10 * scale(), "too few cases left units in bins: {stranded}");
}

#[test]
fn the_paired_bank_meets_both_requirements() {
    meets_both_requirements(Form::Paired);
}

#[test]
fn the_signed_bank_meets_both_requirements() {
    meets_both_requirements(Form::Signed);
}

#[test]
fn signed_bins_settle_nearby_what_paired_ones_send_to_the_root_lemma_3_6_2() {
    let messages = |form| {
        let plan = Account { deposited: 2000, withdrawn: 2000 };
        let customer = |vertex: VertexId| Customer {
            form,
            waste: (vertex.index() == 0).then_some(64_000),
            plan,
            seed: vertex.index() as u64,
        };
        sync().run::<Bank>(&topology("path:n=64"), customer).unwrap().metrics.messages
    };
    assert!(messages(Form::Signed) < messages(Form::Paired) / 2);
    assert!(messages(Form::Paired) <= 24 * 4 * 64 * 6 * 6, "{}", messages(Form::Paired));
}
