//! Gives each `copy NAME` its count, or says why it has none.

use std::collections::HashSet;

use super::stacks::{Cut, Stack, work_of_name};
use super::{Items, most_work};
use crate::check::{Effects, Reach, imports};
use crate::options::Options;
use crate::syntax::items::{ItemNames, NamedCopy};
use crate::syntax::{Mistake, Operand, Parsed};
use crate::text::{nearest, shortened};

/// Each takes a search among the constants, and more would not be shown.
const MOST_MISTAKES: usize = 100;

struct Resolver<'a> {
    parsed: &'a Parsed,
    reach: &'a Reach,
    effects: &'a Effects,
    /// Every name that some declaration or comment gives.
    given: HashSet<&'a str>,
}

pub fn resolve(mut parsed: Parsed, options: &Options) -> Parsed {
    if parsed.items.copies.is_empty() {
        return parsed;
    }
    // What a call of the host takes and leaves moves the items too.
    imports::bind(&mut parsed, &options.imports);
    let reach = Reach::new(&parsed, &options.exports);
    let effects = Effects::new(&parsed, &reach, []);
    let given = given_names(&parsed.items);
    let (counts, mistakes) =
        Resolver { parsed: &parsed, reach: &reach, effects: &effects, given }.resolve();
    imports::unbind(&mut parsed);
    for (index, count) in counts {
        parsed.instructions[index].operand = Operand::Number(count.into());
    }
    parsed.items.mistakes = mistakes.len();
    for (index, mistake) in mistakes {
        parsed.sound = parsed.sound.min(index);
        parsed.mistakes.push(mistake);
    }
    parsed.mistakes.sort_by_key(|mistake| (mistake.origin, mistake.span.start));
    parsed
}

fn given_names(names: &ItemNames) -> HashSet<&str> {
    let comments = names.namings.values().flatten().map(|naming| &naming.row);
    // The uses of a macro share its rows.
    let mut seen = HashSet::new();
    let rows = names.arguments.values().chain(comments);
    let rows = rows.filter(|row| seen.insert(std::sync::Arc::as_ptr(row)));
    rows.flat_map(|row| row.names.iter().flatten()).map(|name| &**name).collect()
}

/// Something for each of some instructions, with its index.
type Found<T> = Vec<(usize, T)>;

impl Resolver<'_> {
    fn resolve(&self) -> (Found<usize>, Found<Mistake>) {
        let (parsed, mut work) = (self.parsed, 0);
        let items = Items::new(parsed, self.reach, self.effects);
        let (mut counts, mut mistakes, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        for (&index, copy) in &parsed.items.copies {
            let Some(items) = items.as_ref().filter(|_| work <= most_work(parsed)) else {
                let message = "too many items have names for this one to be found".to_owned();
                mistakes.push((index, copy.mistake(message, "write its count instead")));
                break;
            };
            let stack = items.before(index);
            let count = stack.and_then(|stack| items.stacks.find(stack, &copy.name));
            let looked_at = count.or(stack.map(|stack| stack.length as usize)).unwrap_or(0);
            work = work.saturating_add(looked_at.saturating_mul(work_of_name(&copy.name)));
            counts.extend(count.map(|count| (index, count)));
            // Another mistake may have cost an instruction, or the definition of a constant.
            let is_excused = parsed.excused.is_everything
                || (!parsed.mistakes.is_empty() && self.given.contains(&*copy.name));
            // A macro's body is reported once, however often it is used.
            let place = (parsed.origins.file(copy.origin), copy.span.start);
            if count.is_none()
                && !is_excused
                && mistakes.len() < MOST_MISTAKES
                && seen.insert(place)
            {
                let missing = |stack| self.missing(copy, items, stack);
                mistakes.push((index, stack.map_or_else(|| self.outside(copy), missing)));
            }
        }
        (counts, mistakes)
    }

    fn outside(&self, copy: &NamedCopy) -> Mistake {
        let name = shortened(&copy.name);
        if self.given.contains(&*copy.name) {
            let message = format!("no item is named `{name}` here");
            let help = "items have names only where a path leads from a declaration, such as `; ( a b -- c )`";
            return copy.mistake(message, help);
        }
        let help = format!(
            "write a count like `2`; or declare the subroutine's effect like `; ( {name} -- )`"
        );
        self.with_suggestion(copy.mistake(format!("`{name}` is not a number"), &help), copy, [])
    }

    fn missing(&self, copy: &NamedCopy, items: &Items, stack: Stack) -> Mistake {
        let (name, picture) = (shortened(&copy.name), items.picture(stack));
        let is_given = self.given.contains(&*copy.name);
        let message = format!(
            "no item is named `{name}` here{}: the stack is {picture}",
            if is_given { " on every path" } else { "" }
        );
        let label = |index: u32| {
            let label = self.parsed.instructions[index as usize].label();
            label.map(|label| self.parsed.labels.get(label).words()).unwrap_or_default()
        };
        let cause = match stack.cut {
            Some(Cut::Call(call)) => self.effects.obstacle(self.parsed, self.reach, call as usize),
            Some(Cut::Uneven(at)) => format!("paths meet at `{}` with different depths", label(at)),
            Some(Cut::Entered(at)) => {
                format!("code that declares nothing leads to `{}`", label(at))
            }
            Some(Cut::Underflow(at)) => {
                format!("`{}` takes more than there is", self.parsed.words(at as usize))
            }
            Some(Cut::Declared) | None => {
                "a result has no name, nor has an item that paths disagree on".to_owned()
            }
        };
        let help = format!("{cause}; a comment like `; [a b]` names the stack after its line");
        let mistake = copy.mistake(message, &help);
        if is_given {
            return mistake;
        }
        let names = items.stacks.names(stack).flatten().map(|name| &**name);
        self.with_suggestion(mistake, copy, names)
    }

    fn with_suggestion<'a>(
        &'a self,
        mistake: Mistake,
        copy: &NamedCopy,
        names: impl IntoIterator<Item = &'a str>,
    ) -> Mistake {
        let constants = self.parsed.names.macros.iter().filter(|one| one.value.is_some());
        let names = names.into_iter().chain(constants.map(|one| &*one.name));
        let near = nearest(&copy.name, names.filter(|name| **name != *copy.name));
        near.into_iter().fold(mistake, |mistake, name| mistake.suggesting(name.to_owned()))
    }
}

impl NamedCopy {
    fn mistake(&self, message: String, help: &str) -> Mistake {
        Mistake::new(self.span.clone(), self.origin, message, help)
    }
}
