//! A run under the debugger.

use std::collections::VecDeque;
use std::convert::Infallible;

use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;
use ws_tools::debug::Session;
use ws_tools::{BigInt, Terminal};

use crate::request::{Request, limits};

/// The entries of each list that the page is given.
const SHOWN: usize = 200;
/// A move forward comes back after this many slices, so that the page can pause it.
const SLICES: u32 = 30;
/// Writing a longer integer in decimal would take a noticeable time.
const SHOWN_BITS: u64 = 1000;

/// A run that can step, and go back.
#[wasm_bindgen]
pub struct Debugger {
    session: Session,
    page: Page,
}

#[derive(Default)]
struct Page {
    input: VecDeque<Vec<u8>>,
    output: Vec<u8>,
    slices_left: Option<u32>,
    /// Why the last move was cut short.
    status: Option<&'static str>,
}

#[wasm_bindgen]
impl Debugger {
    /// The error says why the program cannot run.
    #[wasm_bindgen(constructor)]
    pub fn new(program: &str) -> Result<Self, String> {
        Ok(Self {
            session: Session::new(&Request::parse(program)?.check()?, limits()),
            page: Page::default(),
        })
    }

    /// Sets the breakpoints, as indices of instructions.
    #[wasm_bindgen(js_name = stopAt)]
    pub fn stop_at(&mut self, indices: &[u32]) {
        self.session.stop_at(indices.iter().map(|&index| index as usize));
    }

    /// Carries out a command. Unless it gives `stopped`, it is to be given again.
    pub fn go(&mut self, command: &str) -> String {
        // A move back replays, so it would lose its place.
        self.page.slices_left = (!command.starts_with("reverse")).then_some(SLICES);
        let Ok(_) = self.session.carry_out(command, &mut self.page);
        self.page.status.take().unwrap_or("stopped").to_owned()
    }

    /// Where the run stands.
    pub fn state(&self) -> String {
        let state = self.session.overview(SHOWN);
        let cells = state.cells.iter().map(|cell| json!({ "address": shown(&cell.address), "name": cell.name, "value": shown(&cell.value) }));
        json!({
            "index": state.index,
            "steps": state.steps,
            "hasEnded": state.has_ended,
            "error": state.failure,
            "height": state.height,
            "items": state.items.iter().map(shown).collect::<Value>(),
            "depth": state.depth,
            "calls": state.calls.iter().map(|(name, _)| &name[..]).collect::<Value>(),
            "cellCount": state.cell_count,
            "cells": cells.collect::<Value>(),
        })
        .to_string()
    }

    /// No bytes are the end of the input.
    pub fn feed(&mut self, bytes: &[u8]) {
        self.page.input.push_back(bytes.to_vec());
    }

    /// What has been printed since the last time.
    #[wasm_bindgen(js_name = takeOutput)]
    pub fn take_output(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.page.output)
    }
}

fn shown(number: &BigInt) -> String {
    if number.bits() <= SHOWN_BITS {
        number.to_string()
    } else {
        format!("an integer of {} bits", number.bits())
    }
}

impl Terminal for Page {
    type Error = Infallible;

    fn take_interrupt(&mut self) -> bool {
        let is_due = self.slices_left == Some(0);
        self.slices_left = self.slices_left.map(|left| left.saturating_sub(1));
        self.status = is_due.then_some("busy");
        is_due
    }

    fn read_input(&mut self) -> Result<Option<Vec<u8>>, Infallible> {
        self.status = self.input.is_empty().then_some("reading");
        Ok(self.input.pop_front())
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), Infallible> {
        self.output.extend(bytes);
        Ok(())
    }
}
