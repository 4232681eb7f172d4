//! `bank`.

use graphwire_graph::check::require;
use graphwire_graph::{Rng, VertexId};
use graphwire_protocols::control::{Account, Bank, Customer, Form};
use graphwire_runtime::Run;

use super::{Traffic, WITHOUT_INVITATIONS, at_root, component, noting_outsiders};
use crate::{Answer, Bound, Catalog, Entry, Error, Site, Variant};

#[inline]
pub(super) fn add(catalog: Catalog) -> Catalog {
    catalog.with::<BankEntry<false>>().with::<BankEntry<true>>()
}

#[derive(clap::Args)]
struct Options {
    /// The units that each vertex deposits
    #[arg(long, value_name = "D", default_value_t = 10)]
    deposits: u64,

    /// The units that each vertex tries to withdraw
    #[arg(long, value_name = "X", default_value_t = 10)]
    withdrawals: u64,

    /// A withdrawal stays blocked only with a balance below this [default: half of all deposits]
    #[arg(long, value_name = "W")]
    waste: Option<u64>,
}

struct BankEntry<const SIGNED: bool> {
    plan: Account,
    waste: u64,
}

impl<const SIGNED: bool> Entry for BankEntry<SIGNED> {
    type Protocol = Bank;
    type Options = Options;
    const ABOUT: &'static str = "A pool that every vertex deposits to and withdraws from";
    const VARIANT: Option<Variant> = if SIGNED {
        Variant::form("signed", "deposits and withdrawals share their bins")
    } else {
        Variant::form("paired", "two controllers that meet at the root")
    };

    fn prepare(site: &Site, options: Options) -> Result<Self, Error> {
        let total = i64::try_from(site.n() * i128::from(options.deposits))
            .map_err(|_| Error::refused("the deposits of all vertices add up past 2^63 - 1"))?;
        let plan = Account { deposited: options.deposits, withdrawn: options.withdrawals };
        Ok(Self { plan, waste: options.waste.unwrap_or(total as u64 / 2) })
    }

    fn input(&self, site: &Site, vertex: VertexId) -> Customer {
        let form = if SIGNED { Form::Signed } else { Form::Paired };
        let seed = Rng::new(site.seed).bits() ^ vertex.index() as u64;
        Customer { form, waste: at_root(site, vertex, self.waste), plan: self.plan, seed }
    }

    fn answer(&self, site: &Site, run: &Run<Option<Account>>) -> Result<Answer, Error> {
        let component = component(site);
        let n = component.count();
        let total = |units: fn(&Account) -> u64| {
            run.outputs.iter().flatten().map(|account| i128::from(units(account))).sum()
        };
        let (deposited, withdrawn): (i128, i128) =
            (total(|account| account.deposited), total(|account| account.withdrawn));
        let (balance, wanted) = (deposited - withdrawn, n as i128 * i128::from(self.plan.withdrawn));
        let blocked = withdrawn < wanted;
        require(deposited == n as i128 * i128::from(self.plan.deposited), || {
            "a deposit was never made".into()
        })?;
        require(balance >= 0, || format!("the pool is overdrawn by {}", -balance))?;
        require(!blocked || balance < self.waste.max(1).into(), || {
            format!("a withdrawal is blocked at a balance of {balance}")
        })?;

        let per_waste = (deposited + wanted) as f64 / self.waste.max(1) as f64;
        let answer = Answer::verified(
            "the final balance is not negative, and is below W or 0 if a withdrawal is blocked",
        )
        .field("deposited", deposited)
        .field("withdrawn", withdrawn)
        .bounds([Bound::at_most("withdrawn", withdrawn, deposited, "the deposits")])
        .bounds(
            blocked
                .then(|| Bound::at_most("balance", balance, self.waste, "W, since a withdrawal is blocked")),
        )
        .bounds(Traffic::of(&run.metrics, Self::NAME).bounds(
            per_waste,
            n,
            ["(M/W) n log^2 n, lemma 3.6.2", "(M/W) n log^2 n log log n, lemma 3.6.2"],
        ))
        .note(WITHOUT_INVITATIONS);
        Ok(noting_outsiders(answer, site, &component))
    }
}
