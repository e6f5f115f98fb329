//! A run under the debugger.

use std::collections::VecDeque;
use std::convert::Infallible;

use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;
use ws_tools::debug::{Cell, Move, Session, Travel};
use ws_tools::{BigInt, Terminal};

use crate::reads::Reads;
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
    /// The move that is under way.
    travel: Option<Travel>,
    reads: Reads,
    page: Page,
}

#[derive(Default)]
struct Page {
    input: VecDeque<Vec<u8>>,
    output: Vec<u8>,
    slices_left: u32,
    /// Whether the move was cut short for want of input.
    is_reading: bool,
}

#[wasm_bindgen]
impl Debugger {
    /// The error says why the program cannot run.
    #[wasm_bindgen(constructor)]
    pub fn new(program: &str) -> Result<Self, String> {
        let program = Request::parse(program)?;
        let unit = program.check()?;
        Ok(Self {
            session: Session::new(&unit, limits()),
            travel: None,
            reads: Reads::of(&unit),
            page: Page::default(),
        })
    }

    /// Sets the breakpoints, as indices of instructions.
    #[wasm_bindgen(js_name = stopAt)]
    pub fn stop_at(&mut self, indices: &[u32]) {
        self.session.stop_at(indices.iter().map(|&index| index as usize));
    }

    /// Begins a move. One `over` also runs what follows, up to the instruction `last`.
    #[wasm_bindgen(js_name = setOut)]
    pub fn set_out(&mut self, name: &str, last: usize) -> Result<(), String> {
        self.travel = Some(self.session.set_out(match name {
            "step" => Move::Step,
            "over" => Move::Over { last },
            "out" => Move::Out,
            "continue" => Move::Continue,
            "reverse-step" => Move::Back,
            "reverse-continue" => Move::RunBack,
            _ => return Err(format!("there is no move `{name}`")),
        }));
        Ok(())
    }

    /// Does a little of the move, and gives `stopped`, `reading` or `busy`.
    pub fn advance(&mut self) -> String {
        (self.page.slices_left, self.page.is_reading) = (SLICES, false);
        if let Some(travel) = &mut self.travel {
            let Ok(has_arrived) = self.session.travel(travel, &mut self.page);
            self.travel.take_if(|_| has_arrived);
        }
        match (&self.travel, self.page.is_reading) {
            (None, _) => "stopped",
            (Some(_), true) => "reading",
            (Some(_), false) => "busy",
        }
        .to_owned()
    }

    /// Ends the move where it has got to.
    pub fn pause(&mut self) {
        if let Some(travel) = self.travel.take() {
            self.session.break_off(travel);
        }
    }

    /// Where the run stands. `wanted` has the addresses of more cells, with commas between them.
    pub fn state(&self, wanted: &str) -> String {
        let state = self.session.overview(SHOWN);
        let cell = |cell: &Cell| json!({ "address": shown(&cell.address), "name": cell.name, "value": shown(&cell.value) });
        let wanted = wanted.split(',').filter(|address| !address.trim().is_empty());
        let wanted = wanted
            .map(|address| self.session.cell(address).map_or_else(Value::from, |one| cell(&one)));
        let calls = state.calls.iter().map(|&(_, index)| index);
        json!({
            "places": ([state.index].into_iter().chain(calls).collect::<Value>()),
            "steps": state.steps,
            "hasEnded": state.has_ended,
            "readsNumber": self.reads.is_of_number(state.index),
            "error": state.failure,
            "height": state.height,
            "items": state.items.iter().map(shown).collect::<Value>(),
            "itemNames": state.item_names,
            "depth": state.depth,
            "calls": state.calls.iter().map(|(name, _)| &name[..]).collect::<Value>(),
            "cellCount": state.cell_count,
            "cells": state.cells.iter().map(cell).collect::<Value>(),
            "wanted": wanted.collect::<Value>(),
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
        let is_due = self.slices_left == 0;
        self.slices_left = self.slices_left.saturating_sub(1);
        is_due
    }

    fn read_input(&mut self) -> Result<Option<Vec<u8>>, Infallible> {
        self.is_reading = self.input.is_empty();
        Ok(self.input.pop_front())
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), Infallible> {
        self.output.extend(bytes);
        Ok(())
    }
}
