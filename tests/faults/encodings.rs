//! Types whose serde attributes change them on their way between processes.

use std::collections::HashMap;
use std::marker::PhantomData;

use graphwire::{
    Answer, Catalog, Context, Data, Entry, Error, Message, NoOptions, Port, Protocol, Run, Site, VertexId,
    data,
};

use crate::run;

pub fn add(catalog: Catalog) -> Catalog {
    catalog
        .with::<Sends<Sound>>()
        .with::<Sends<SkippedVariant>>()
        .with::<Sends<SkippedField>>()
        .with::<Sends<Nested>>()
        .with::<Sends<Tagged>>()
        .with::<Sends<Sparse>>()
        .with::<Sends<u8, SkippedField>>()
        .with::<Sends<u16, u8, SkippedField>>()
}

data! {
    /// Nothing here is lost.
    enum Sound {
        #[serde(alias = "Hello")]
        Ping,
        Pong {
            table: HashMap<u8, u8>,
            #[serde(skip)]
            _marker: PhantomData<u8>,
        },
        #[serde(skip)]
        _Local,
    }

    enum SkippedVariant { #[serde(skip)] _Local, Ping, Pong }

    #[serde(rename = "Other")]
    struct SkippedField { kept: u8, #[serde(skip)] _lost: u8 }

    enum Nested { Plain, Rare(Option<Untagged>) }

    #[serde(untagged)]
    enum Untagged { Number(u8) }

    #[serde(tag = "kind")]
    enum Tagged { Ping }

    struct Sparse { #[serde(skip_serializing_if = "is_three")] count: u8 }
}

fn is_three(count: &u8) -> bool {
    *count == 3
}

/// A type with a value for each number from 0. The first is harmless, wherever some are.
trait Sample: Data {
    const NAME: &'static str;
    fn nth(number: u8) -> Self;
}

macro_rules! samples {
    ($($type:ty: $name:literal = $make:expr;)*) => {$(
        impl Sample for $type {
            const NAME: &'static str = $name;
            fn nth(number: u8) -> Self {
                $make(number)
            }
        }
    )*};
}

samples! {
    u8: "input" = |number| number;
    u16: "output" = u16::from;
    Sound: "sound" = |number| match number {
        0 => Sound::Ping,
        _ => Sound::Pong { table: (0..20).zip(number..).collect(), _marker: PhantomData },
    };
    SkippedVariant: "variant" = |_| SkippedVariant::Ping;
    SkippedField: "field" = |_lost| SkippedField { kept: 0, _lost };
    Nested: "untagged" = |_| Nested::Plain;
    Tagged: "tagged" = |_| Tagged::Ping;
    Sparse: "sparse" = |count| Sparse { count };
}

impl Message for Sound {}
impl Message for SkippedVariant {}
impl Message for SkippedField {}
impl Message for Nested {}
impl Message for Tagged {}
impl Message for Sparse {}

/// Sends four messages on each link. It is its own entry.
#[derive(Debug)]
struct Sends<M, I = u8, O = u8>(u8, PhantomData<Parts<M, I, O>>);

type Parts<M, I, O> = fn() -> (M, I, O);

impl<M: Message + Sample, I: Sample, O: Sample> Protocol for Sends<M, I, O> {
    const NAME: &'static str = M::NAME;
    type Input = I;
    type Message = M;
    type Output = O;

    fn start(_: I, ctx: &mut impl Context<M>) -> Self {
        (0..4).for_each(|number| ctx.broadcast(M::nth(number)));
        Self(ctx.id().index() as u8, PhantomData)
    }

    fn receive(&mut self, _: Port, _: M, _: &mut impl Context<M>) {}

    fn finish(self) -> O {
        O::nth(self.0)
    }
}

impl<M: Message + Sample, I: Sample, O: Sample> Entry for Sends<M, I, O> {
    type Protocol = Self;
    type Options = NoOptions;

    fn prepare(_: &Site, _: NoOptions) -> Result<Self, Error> {
        Ok(Self(0, PhantomData))
    }

    fn input(&self, _: &Site, vertex: VertexId) -> I {
        I::nth(vertex.index() as u8)
    }

    fn answer(&self, _: &Site, _: &Run<O>) -> Result<Answer, Error> {
        Ok(Answer::verified("nothing"))
    }
}

const WAYS: [&str; 6] = [
    "--engine sim",
    "--shards 2",
    "--workers 2",
    "--engine timely --shards 2",
    "--engine sim --reliable",
    "--workers 2 --budget 1000",
];

pub fn a_type_that_would_arrive_changed_is_refused_on_every_engine() {
    for (protocol, name, cause) in [
        ("variant", "SkippedVariant", "`Ping` arrives as `Pong`"),
        ("field", "SkippedField", "_lost: 1 }` arrives as"),
        ("untagged", "Nested", "describes itself"),
        ("tagged", "Tagged", "describes itself"),
        ("sparse", "Sparse", "`Sparse { count: 3 }`"),
        ("input", "SkippedField", "_lost: 1 }` arrives as"),
        ("output", "SkippedField", "_lost: 1 }` arrives as"),
    ] {
        for way in WAYS {
            let done = run(&format!("run {protocol} gen:path:n=2 {way}"));
            done.assert_refused(&format!("{name} cannot travel"));
            done.assert_refused(cause);
        }
    }
}

pub fn attributes_that_lose_nothing_count_alike_on_every_engine() {
    for way in WAYS {
        let kinds = &run(&format!("run sound gen:path:n=2 {way} --json")).report(0)["metrics"]["by_kind"];
        assert_eq!((&kinds["sound/ping"], &kinds["sound/pong"]), (&2.into(), &6.into()), "{way}");
        assert!(kinds.get("sound/hello").is_none(), "{kinds}");
    }
}
