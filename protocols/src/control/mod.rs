//! The resource controller, and the name service and bank that are built on it.
//!
//! A controller with M permits and waste W grants at most M requests, signals at the root exactly when
//! one stays blocked, and has then granted at least M - W once the network is quiet. It caches permits
//! in bins along a tree, so that a message stands for more permits the further it travels.
//!
//! Source: Plotkin, "Graph-theoretic techniques for parallel, distributed, and sequential computation"
//! (1988), chapter 3, which is joint work with Afek, Awerbuch and Saks.

mod bank;
mod bins;
mod controller;
mod invitations;
mod message;
mod naming;
mod requests;
mod roaming;
mod root;
mod rules;
mod scale;
mod tree;

pub use bank::{Account, Bank, Customer};
pub(crate) use controller::Controller;
pub(crate) use message::Control;
pub use naming::Naming;
pub use requests::{Grants, Requester, Requests};
pub use roaming::Roaming;
pub(crate) use rules::Rules;
pub use rules::{Budget, Form, Method};
