//! Carries out one command after another.

use ws_runtime::__private::Stepper;
use ws_runtime::BigInt;

use super::code::Code;
use super::command::{self, Command, Direction, Mistake, Stride};
use super::console::Console;
use super::expression::Expression;
use super::motion::{Arrival, Motion};
use super::points::{Point, Points, Target};
use super::show;
use super::timeline::Timeline;
use crate::report::{self, Failure};

pub struct Session {
    code: Code,
    timeline: Timeline,
    points: Points,
    console: Console,
}

enum Trouble {
    /// Nothing has changed, and the session goes on.
    Mistake(Mistake),
    Fatal(Failure),
}

impl From<Mistake> for Trouble {
    fn from(mistake: Mistake) -> Self {
        Self::Mistake(mistake)
    }
}

impl From<Failure> for Trouble {
    fn from(failure: Failure) -> Self {
        Self::Fatal(failure)
    }
}

impl Session {
    pub fn new(start: Stepper, code: Code, console: Console) -> Self {
        Self { code, timeline: Timeline::new(start), points: Points::default(), console }
    }

    pub fn serve(mut self) -> report::Result {
        self.console.greet()?;
        self.console.say(&show::place(self.timeline.run(), &self.code))?;
        let mut repeatable = None;
        while let Some(line) = self.console.read_command()? {
            let parsed = match (line.trim(), repeatable.take()) {
                ("", Some(motion)) => Ok(motion),
                ("", None) => continue,
                (line, _) => command::parse(line),
            };
            match &parsed {
                Ok(Command::Quit) => break,
                Ok(motion @ Command::Move(..)) => repeatable = Some(motion.clone()),
                _ => {}
            }
            match parsed.map_err(Trouble::from).and_then(|command| self.answer(command)) {
                Ok(answer) => self.console.say(&answer)?,
                Err(Trouble::Mistake(mistake)) => self.console.object(&mistake)?,
                Err(Trouble::Fatal(failure)) => return Err(failure),
            }
        }
        Ok(())
    }

    fn answer(&mut self, command: Command) -> Result<String, Trouble> {
        let run = self.timeline.run();
        Ok(match command {
            Command::Break { place, condition, is_temporary } => {
                let target = Target::Instructions(self.find(place)?);
                self.add(Point { target, condition, is_temporary })?
            }
            Command::Watch { address, condition } => {
                let target = Target::Cell(self.evaluate(&address)?);
                self.add(Point { target, condition, is_temporary: false })?
            }
            Command::Condition(number, condition) => {
                let point = self.points.get(number)?;
                point.condition = condition;
                show::point(number, point, &self.code)
            }
            Command::Delete(numbers) => {
                numbers.iter().try_for_each(|&number| self.points.get(number).map(drop))?;
                self.points.remove(|number, _| numbers.is_empty() || numbers.contains(&number));
                String::new()
            }
            Command::Points => self.list_points(),
            Command::Start => {
                self.timeline.restart(!self.console.asks_for_input());
                show::place(self.timeline.run(), &self.code)
            }
            Command::Run => {
                self.timeline.restart(!self.console.asks_for_input());
                match self.points.breakpoint_at(self.timeline.run()) {
                    Some(number) => self.arrive(&Arrival::Breakpoint(number)),
                    None => self.go(Direction::Forward, Stride::Continue, 1)?,
                }
            }
            Command::Move(_, Stride::OutOfCall, _) if run.depth() == 0 => {
                return Err("no call is open; `continue` runs on".to_owned().into());
            }
            Command::Move(direction, stride, count) => self.go(direction, stride, count)?,
            Command::Backtrace(most) => show::backtrace(run, &self.code, most),
            Command::List(place) => show::listing(run, &self.code, self.find(place)?[0]),
            Command::Stack(most) => show::stack(run, most),
            Command::Print(value) => format!("{value} = {}", show::value(&self.evaluate(&value)?)),
            Command::Examine { address, count, as_text: true } => {
                show::text(run, &self.evaluate(&address)?, count)
            }
            Command::Examine { address, count, as_text: false } => {
                show::cells(run, &self.evaluate(&address)?, count.unwrap_or(1))
            }
            Command::Help(text) => text,
            Command::Quit => String::new(),
        })
    }

    fn find(&self, place: Option<String>) -> Result<Vec<usize>, Mistake> {
        place.map_or_else(|| Ok(vec![self.timeline.run().index()]), |place| self.code.find(&place))
    }

    fn evaluate(&self, expression: &Expression) -> Result<BigInt, Mistake> {
        let run = self.timeline.run();
        let too_low =
            || format!("there is no `{expression}`: the stack's height is {}", run.height());
        expression.value(run).ok_or_else(too_low)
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

    fn go(&mut self, direction: Direction, stride: Stride, count: u64) -> report::Result<String> {
        let Self { timeline, console, points, code } = self;
        let mut motion = Motion { timeline, console, marked: points.marks(code), points };
        let arrival = motion.go(direction, stride, count)?;
        Ok(self.arrive(&arrival))
    }

    fn arrive(&mut self, arrival: &Arrival) -> String {
        if let Arrival::Breakpoint(met) = *arrival {
            self.points.remove(|number, point| number == met && point.is_temporary);
        }
        show::arrival(arrival, &self.timeline, &self.code)
    }
}
