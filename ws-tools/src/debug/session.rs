//! Carries out one command after another.

use std::collections::BTreeMap;
use std::sync::Arc;

use ws_code::Listing;
use ws_engine::{BigInt, Error, Limits, Stepper};
use ws_syntax::Unit;

use super::command::{self, Command, Direction, Format, Mistake, Selection, Stride};
use super::expression::Expression;
use super::lines::{Line, Lines};
use super::motion::{Arrival, Motion};
use super::names::Names;
use super::overview::{Cell, Overview};
use super::points::{Point, Points, Target};
use super::show;
use super::timeline::Timeline;
use crate::host::{Host, Progress, StandIn};
use crate::source_map::SourceMap;
use crate::{Analysis, Terminal};

/// One program under the debugger.
pub struct Session {
    code: SourceMap,
    lines: Lines,
    names: Names,
    pub(super) timeline: Timeline,
    pub(super) points: Points,
    /// What is shown at each stop, by its number.
    displays: BTreeMap<usize, (Expression, Format)>,
    last_display: usize,
    /// The selected call, counted from the innermost.
    frame: usize,
    /// Where another `list` goes on.
    listed_to: Option<Line>,
    /// What an empty line does.
    repeatable: Option<Command>,
}

/// What a command comes to.
pub enum Reply {
    /// Some lines to show, or none.
    Answer(String),
    /// Why it was not carried out, with a hint. Nothing has changed.
    Mistake(String),
    /// The session is over.
    Quit,
}

enum Trouble<E> {
    Mistake(Mistake),
    Terminal(E),
}

impl<E> From<Mistake> for Trouble<E> {
    fn from(mistake: Mistake) -> Self {
        Self::Mistake(mistake)
    }
}

impl Session {
    /// Stands before the first instruction.
    pub fn new(unit: &Unit, limits: Limits) -> Self {
        let listing = Arc::new(unit.listing());
        let run = Stepper::new(Arc::clone(&listing), limits);
        Self::of(unit, listing, Timeline::new(run, StandIn::default()))
    }

    /// The same with a host. If that makes calls, they are one run, which starts in the first.
    pub fn with_host(
        unit: &Unit,
        limits: Limits,
        host: Option<Box<dyn Host>>,
    ) -> Result<Self, Error> {
        let (listing, stand_in) = (Arc::new(unit.listing()), StandIn::new(host));
        let mut run = Stepper::new(Arc::clone(&listing), limits);
        stand_in.start(&mut run, &Progress::default())?;
        Ok(Self::of(unit, listing, Timeline::new(run, stand_in)))
    }

    fn of(unit: &Unit, listing: Arc<Listing>, timeline: Timeline) -> Self {
        let assembly = unit.sources().next().filter(|_| unit.is_assembly());
        let analysis = assembly.map(|source| Analysis::new(source, unit.options));
        Self {
            code: SourceMap::new(listing),
            lines: analysis.as_ref().map(|found| Lines::new(unit, found)).unwrap_or_default(),
            names: analysis.map(Names::new).unwrap_or_default(),
            timeline,
            points: Points::default(),
            displays: BTreeMap::new(),
            last_display: 0,
            frame: 0,
            listed_to: None,
            repeatable: None,
        }
    }

    /// The labels and the constants, for completion.
    pub fn words(&self) -> Vec<String> {
        self.code.labels().chain(self.names.all().map(str::to_owned)).collect()
    }

    /// The next instruction, and the top of the stack.
    pub fn place(&self) -> String {
        show::place(self.timeline.run(), &self.code, &self.names)
    }

    /// Where the run stands, with at most so many entries in each list.
    pub fn overview(&self, most: usize) -> Overview {
        let failure = self.timeline.failure().map(ToString::to_string);
        Overview { failure, ..Overview::of(self.timeline.run(), &self.code, &self.names, most) }
    }

    /// The cell at an address, such as `7`, `TABLE + 2` or `top`. The error says why it is none.
    pub fn cell(&self, address: &str) -> Result<Cell, String> {
        let address = self.evaluate(&Expression::parse(address, &self.names)?)?;
        let value = self.timeline.run().cell(&address);
        Ok(Cell { name: self.names.of_cell(&address), address, value })
    }

    /// Makes the instructions with these indices the only stops.
    pub fn stop_at(&mut self, indices: impl IntoIterator<Item = usize>) {
        self.points = Points::default();
        for index in indices.into_iter().filter(|&index| index < self.code.length()) {
            let target = Target::Instructions(vec![self.code.past_labels(index)]);
            self.points.add(Point {
                target,
                condition: None,
                is_temporary: false,
                is_enabled: true,
            });
        }
    }

    /// Carries out a line that was typed.
    pub fn carry_out<T: Terminal>(
        &mut self,
        line: &str,
        terminal: &mut T,
    ) -> Result<Reply, T::Error> {
        let parsed = match (line.trim(), self.repeatable.take()) {
            ("", Some(command)) => Ok(command),
            ("", None) => return Ok(Reply::Answer(String::new())),
            (line, _) => command::parse(line, &self.names),
        };
        if matches!(parsed, Ok(Command::Quit)) {
            return Ok(Reply::Quit);
        }
        self.repeatable = parsed.as_ref().ok().and_then(Command::again);
        match parsed.map_err(Trouble::from).and_then(|command| self.answer(command, terminal)) {
            Ok(answer) => Ok(Reply::Answer(answer)),
            Err(Trouble::Mistake(mistake)) => Ok(Reply::Mistake(mistake)),
            Err(Trouble::Terminal(error)) => Err(error),
        }
    }

    fn answer<T: Terminal>(
        &mut self,
        command: Command,
        terminal: &mut T,
    ) -> Result<String, Trouble<T::Error>> {
        let run = self.timeline.run();
        Ok(match command {
            Command::Break { place, condition, is_temporary } => {
                let target = Target::Instructions(self.find(place)?);
                self.add(Point { target, condition, is_temporary, is_enabled: true })?
            }
            Command::Watch { address, condition } => {
                let value = self.evaluate(&address)?;
                let name = address.name().map(str::to_owned).or_else(|| self.names.of_cell(&value));
                let target = Target::Cell {
                    name: name.unwrap_or_else(|| value.to_string()),
                    address: value,
                };
                self.add(Point { target, condition, is_temporary: false, is_enabled: true })?
            }
            Command::Condition(number, condition) => {
                let point = self.points.get(number)?;
                point.condition = condition;
                show::point(number, point, &self.code)
            }
            Command::Delete(numbers) => {
                let numbers = self.points.chosen(numbers)?;
                self.points.remove(|number, _| numbers.contains(&number));
                String::new()
            }
            Command::Enable(numbers, is_enabled) => {
                for number in self.points.chosen(numbers)? {
                    self.points.get(number)?.is_enabled = is_enabled;
                }
                String::new()
            }
            Command::Points => self.list_points(),
            Command::Start => {
                self.timeline.restart(!terminal.asks_for_input());
                self.arrive(&Arrival::Goal)
            }
            Command::Run => {
                self.timeline.restart(!terminal.asks_for_input());
                match self.points.breakpoint_at(self.timeline.run()) {
                    Some(number) => self.arrive(&Arrival::Breakpoint(number)),
                    None => self.go(terminal, |motion| {
                        motion.go(Direction::Forward, Stride::Continue, 1)
                    })?,
                }
            }
            Command::Move(_, Stride::OutOfCall, _) if run.depth() == self.frame => {
                return Err("no call is open; `continue` runs on".to_owned().into());
            }
            Command::Move(direction, stride, count) => {
                let inner_calls = if stride == Stride::OutOfCall { self.frame as u64 } else { 0 };
                self.go(terminal, |motion| {
                    motion.go(direction, stride, count.saturating_add(inner_calls))
                })?
            }
            Command::Until(None) => {
                let here = run.index();
                self.go(terminal, |motion| motion.until(|index| index > here))?
            }
            Command::Until(place) => {
                let goals = self.find(place)?;
                self.go(terminal, |motion| motion.until(|index| goals.contains(&index)))?
            }
            Command::Frame(selection) => self.select(selection)?,
            Command::Backtrace(most) => show::backtrace(run, &self.code, most),
            Command::List(place) => self.list(place)?,
            Command::Stack(most) => show::stack(run, &self.names, most),
            Command::Print(value, format) => {
                format!("{value} = {}", show::value(&self.evaluate(&value)?, format))
            }
            Command::Display(None) => {
                show::lines(self.displays.keys().map(|&number| self.display(number)))
            }
            Command::Display(Some(display)) => {
                self.last_display += 1;
                self.displays.insert(self.last_display, display);
                self.display(self.last_display)
            }
            Command::Undisplay(numbers) => {
                if let Some(missing) =
                    numbers.iter().find(|number| !self.displays.contains_key(number))
                {
                    return Err(
                        format!("there is no display {missing}; `display` lists them").into()
                    );
                }
                self.displays.retain(|number, _| !numbers.is_empty() && !numbers.contains(number));
                String::new()
            }
            Command::Examine { address, count, format } => {
                show::memory(run, &self.names, self.evaluate(&address)?, count, format)
            }
            Command::Help(text) => text,
            Command::Quit => String::new(),
        })
    }

    fn find(&self, place: Option<String>) -> Result<Vec<usize>, Mistake> {
        let run = self.timeline.run();
        match (place, self.frame.checked_sub(1).and_then(|inner| run.open_call(inner))) {
            (Some(place), _) => self.code.find(&place),
            (None, Some(call)) => Ok(vec![self.code.past_labels(call + 1)]),
            (None, None) => Ok(vec![run.index()]),
        }
    }

    fn list(&mut self, place: Option<String>) -> Result<String, Mistake> {
        let Self { lines, code, .. } = &*self;
        let next = self.timeline.run().index();
        let (text, after) = match (self.listed_to, place) {
            (Some(first), None) => lines.starting(first, code, next),
            (_, place) => {
                let centre =
                    match (place.as_deref().and_then(|place| lines.find(place)), self.frame) {
                        (Some(line), _) => line,
                        // The call itself, as the code after it may stand elsewhere.
                        (None, 1..) if place.is_none() => {
                            lines.of(self.timeline.run().open_call(self.frame - 1).unwrap_or(next))
                        }
                        (None, _) => lines.of(self.find(place)?[0]),
                    };
                lines.around(centre, code, next)
            }
        };
        if text.is_empty() {
            return Err("that was the end; `list PLACE` starts again".to_owned());
        }
        self.listed_to = Some(after);
        Ok(text)
    }

    fn select(&mut self, selection: Selection) -> Result<String, Mistake> {
        let run = self.timeline.run();
        let (frame, outermost) = (self.frame as u64, run.depth() as u64);
        self.frame = match selection {
            Selection::Same => frame,
            Selection::Up(_) if frame == outermost => {
                return Err("this is the outermost frame".to_owned());
            }
            Selection::Up(count) => frame.saturating_add(count).min(outermost),
            Selection::Down(_) if frame == 0 => {
                return Err("this is the innermost frame".to_owned());
            }
            Selection::Down(count) => frame.saturating_sub(count),
            Selection::Number(number) if number <= outermost => number,
            Selection::Number(number) => {
                return Err(format!("there is no frame {number}; `backtrace` lists them"));
            }
        } as usize;
        self.listed_to = None;
        Ok(show::frame(run, &self.code, self.frame))
    }

    fn evaluate(&self, expression: &Expression) -> Result<BigInt, Mistake> {
        let run = self.timeline.run();
        expression.value(run).ok_or_else(|| match expression {
            Expression::NamedItem(..) => {
                format!("no item is named `{expression}` here; `stack` shows the names")
            }
            _ => format!("there is no `{expression}`: the stack's height is {}", run.height()),
        })
    }

    fn display(&self, number: usize) -> String {
        let (expression, format) = &self.displays[&number];
        match expression.value(self.timeline.run()) {
            Some(value) => format!("{number}: {expression} = {}", show::value(&value, *format)),
            None => format!("{number}: {expression} is not on the stack"),
        }
    }

    fn add(&mut self, point: Point) -> Result<String, Mistake> {
        let number = self.points.add(point);
        Ok(show::point(number, self.points.get(number)?, &self.code))
    }

    fn list_points(&self) -> String {
        let each = self.points.iter().map(|(number, point)| show::point(number, point, &self.code));
        let text = show::lines(each);
        if text.is_empty() { "There is no breakpoint or watchpoint.".to_owned() } else { text }
    }

    fn go<T: Terminal>(
        &mut self,
        terminal: &mut T,
        way: impl FnOnce(&mut Motion<T>) -> Result<Arrival, T::Error>,
    ) -> Result<String, Trouble<T::Error>> {
        let arrival = way(&mut self.motion(terminal)).map_err(Trouble::Terminal)?;
        Ok(self.arrive(&arrival))
    }

    pub(super) fn motion<'a, T>(&'a mut self, terminal: &'a mut T) -> Motion<'a, T> {
        let Self { timeline, points, code, .. } = self;
        Motion { timeline, terminal, marked: points.marks(code), points }
    }

    fn arrive(&mut self, arrival: &Arrival) -> String {
        if let Arrival::Breakpoint(met) = *arrival {
            self.points.remove(|number, point| number == met && point.is_temporary);
        }
        (self.frame, self.listed_to) = (0, None);
        let displays = self.displays.keys().map(|&number| self.display(number));
        show::lines(
            [show::arrival(arrival, &self.timeline, &self.code, &self.names)]
                .into_iter()
                .chain(displays),
        )
    }
}
