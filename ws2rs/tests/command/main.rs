//! The real executable.

#![cfg(unix)]

mod authoring;
mod boundaries;
mod bridging;
mod cache;
mod carried;
mod client;
mod debugging;
mod editing;
mod engines;
mod inheriting;
mod machines;
mod manners;
mod output;
mod running;
mod sandbox;
mod serving;
mod setups;
#[cfg(target_os = "linux")]
mod terminal;
mod translating;
