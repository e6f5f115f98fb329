//! Stacks of names. They share their lower items, so one for each instruction takes little room.

use std::collections::HashSet;

use crate::syntax::items::Name;

/// Making an item is as much work as looking at this many, which bounds the memory too.
const WORK_OF_ITEM: usize = 16;

/// What is known of the top of the stack at one place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Stack {
    top: u32,
    pub length: u32,
    /// Why there may be other items under these.
    pub cut: Option<Cut>,
}

/// A number is the index of an instruction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cut {
    /// A declaration has `..` before its arguments.
    Declared,
    /// A call of unknown effect.
    Call(u32),
    /// Paths meet at a label with different depths.
    Uneven(u32),
    /// Code that declares nothing leads to a label.
    Entered(u32),
    /// An instruction takes more than there is.
    Underflow(u32),
}

impl Stack {
    pub const EMPTY: Self = Self { top: 0, length: 0, cut: None };

    /// Nothing is known.
    pub fn unknown(cut: Cut) -> Self {
        Self { cut: Some(cut), ..Self::EMPTY }
    }
}

struct Item {
    name: Option<Name>,
    under: u32,
}

#[derive(Default)]
pub struct Stacks {
    items: Vec<Item>,
    /// How many items have been looked at.
    pub work: usize,
}

impl Stacks {
    /// The top first.
    pub fn names(&self, stack: Stack) -> impl Iterator<Item = Option<&Name>> {
        (0..stack.length).scan(stack.top, |at, _| {
            let item = &self.items[*at as usize];
            *at = item.under;
            Some(item.name.as_ref())
        })
    }

    pub fn all_names(&self) -> impl Iterator<Item = &Name> {
        self.items.iter().filter_map(|item| item.name.as_ref())
    }

    /// The name of the item that lies so far under the top.
    pub fn name(&mut self, stack: Stack, above: i64) -> Option<Name> {
        let above = u32::try_from(above).ok().filter(|&above| above < stack.length)? as usize;
        self.work += above;
        self.names(stack).nth(above)?.cloned()
    }

    /// How far under the top the first item of a name lies.
    pub fn find(&self, stack: Stack, name: &str) -> Option<usize> {
        self.names(stack).position(|other| other.is_some_and(|other| **other == *name))
    }

    pub fn push(&mut self, stack: Stack, name: Option<Name>) -> Stack {
        self.work += WORK_OF_ITEM;
        self.items.push(Item { name, under: stack.top });
        Stack { top: self.items.len() as u32 - 1, length: stack.length + 1, ..stack }
    }

    pub fn extend(&mut self, stack: Stack, names: impl IntoIterator<Item = Option<Name>>) -> Stack {
        names.into_iter().fold(stack, |stack, name| self.push(stack, name))
    }

    /// `index` is that of the instruction which takes the items.
    pub fn pop(&mut self, stack: Stack, count: i64, index: usize) -> Stack {
        let Some(count) = u32::try_from(count).ok().filter(|&count| count <= stack.length) else {
            return Stack::unknown(stack.cut.unwrap_or(Cut::Underflow(index as u32)));
        };
        self.work += count as usize;
        let top = (0..count).fold(stack.top, |at, _| self.items[at as usize].under);
        Stack { top, length: stack.length - count, ..stack }
    }

    /// The same items, of which none has one of these names.
    pub fn without(&mut self, stack: Stack, names: &[Option<Name>]) -> Stack {
        let taken: HashSet<&Name> = names.iter().flatten().collect();
        let is_taken = |name: &Name| taken.contains(name);
        let all: Vec<Option<Name>> = self.names(stack).map(Option::<&Name>::cloned).collect();
        self.work += all.iter().map(|name| name.as_deref().map_or(1, work_of_name)).sum::<usize>();
        let changed = all.iter().rposition(|name| name.as_ref().is_some_and(is_taken));
        let changed = &all[..changed.map_or(0, |deepest| deepest + 1)];
        let rest = self.pop(stack, changed.len() as i64, 0);
        self.extend(
            rest,
            changed.iter().rev().map(|name| name.clone().filter(|one| !is_taken(one))),
        )
    }

    /// What holds on two paths to a label. It is `known` itself if the `other` changes nothing.
    /// A `copy` counts from the top, so that is where stacks of different depths are lined up.
    pub fn meet(&mut self, known: Stack, other: Stack, label: usize) -> Stack {
        let uneven = (known.length != other.length).then_some(Cut::Uneven(label as u32));
        let (length, cut) = (known.length.min(other.length), known.cut.or(other.cut).or(uneven));
        let (mut ours, mut theirs) = (known.top, other.top);
        // The names so far, and how many of them must be made anew, over which item.
        let (mut names, mut changed, mut kept) = (Vec::new(), 0, known.top);
        while names.len() < length as usize && ours != theirs {
            let (our, their) = (&self.items[ours as usize], &self.items[theirs as usize]);
            self.work += our.name.as_deref().map_or(1, work_of_name);
            let is_lost = our.name.is_some() && our.name != their.name;
            names.push(our.name.clone().filter(|_| !is_lost));
            (ours, theirs) = (our.under, their.under);
            if is_lost {
                (changed, kept) = (names.len(), ours);
            }
        }
        names.truncate(changed);
        let rest = Stack { top: kept, length: length - changed as u32, cut };
        self.extend(rest, names.into_iter().rev())
    }
}

/// That of comparing it with another.
pub fn work_of_name(name: &str) -> usize {
    1 + name.len() / 64
}
