//! The real executable.

#![cfg(unix)]

mod cache;
mod carried;
mod manners;
mod running;
mod sandbox;
mod translating;
