//! Says each thing as a Rust programmer would, and so as clippy wants it said.

use super::conditions::{joined, negated};
use super::{Arm, Block, Expr, Stmt};

/// More statements than this are not moved into an `else`.
const MOST_IN_AN_ELSE: usize = 2;

/// Makes the end of a function's body its value.
pub fn tail(block: &mut Block) {
    match block.pop() {
        Some(Stmt::Return(Some(value))) => yield_value(block, value),
        Some(Stmt::Return(None)) => {
            use_else(block, &Stmt::Return(None));
            tail(block);
        }
        // The two editions of rustfmt disagree on a short `if` that is the value of a block.
        Some(Stmt::If(condition, then, otherwise))
            if gives_value(&otherwise) && !goes_on(&then) =>
        {
            block.push(Stmt::If(condition, then, Block::new()));
            block.extend(otherwise);
            tail(block);
        }
        Some(Stmt::If(condition, mut then, mut otherwise)) => {
            [&mut then, &mut otherwise].into_iter().for_each(tail);
            block.extend(choice(condition, then, otherwise));
        }
        Some(Stmt::Match(key, mut arms)) => {
            arms.iter_mut().for_each(|arm| tail(&mut arm.body));
            block.push(Stmt::Match(key, arms));
        }
        Some(Stmt::Labelled(label, mut body)) => {
            tail(&mut body);
            block.push(Stmt::Labelled(label, body));
        }
        last => block.extend(last),
    }
}

/// Polishes the body of a loop.
pub fn round(body: &mut Block) {
    use_else(body, &Stmt::Jump("continue".to_owned()));
}

/// `skip` leads where the end of the block does. `if c { …; skip }` before a few last statements is
/// an `if` and an `else`.
fn use_else(block: &mut Block, skip: &Stmt) {
    let skips = |statement: &Stmt| match statement {
        Stmt::If(_, then, otherwise) => otherwise.is_empty() && then.last() == Some(skip),
        _ => false,
    };
    use_last_arm(block, skip);
    while let Some(index) = block.iter().rposition(skips) {
        let rest = match &block[index + 1..] {
            rest if is_short(rest) || matches!(rest, [Stmt::If(..)]) => rest.to_vec(),
            // A way out that comes next makes the last rung of a ladder.
            [Stmt::If(leaves, way_out, none), rest @ ..]
                if none.is_empty() && !goes_on(way_out) && is_short(way_out) && is_short(rest) =>
            {
                choice(negated(leaves.clone()), rest.to_vec(), way_out.clone())
            }
            _ => return,
        };
        block.truncate(index + 1);
        if let Some(Stmt::If(condition, mut then, _)) = block.pop() {
            then.pop();
            block.extend(choice(condition, then, rest));
        }
    }
}

/// The same for a `match` of which only the last arm goes on.
fn use_last_arm(block: &mut Block, skip: &Stmt) {
    let Some(index) = block.iter().rposition(|one| matches!(one, Stmt::Match(..))) else { return };
    let (upto, rest) = block.split_at_mut(index + 1);
    if let Stmt::Match(_, arms) = &mut upto[index]
        && let [others @ .., last] = &mut arms[..]
        && is_short(rest)
        && last.body.is_empty()
        && others.len() > 1
        && others.iter().all(|arm| !goes_on(&arm.body))
    {
        others.iter_mut().for_each(|arm| _ = arm.body.pop_if(|end| end == skip));
        last.body = rest.to_vec();
        block.truncate(index + 1);
    }
}

fn is_short(way: &[Stmt]) -> bool {
    way.len() <= MOST_IN_AN_ELSE && way.iter().all(|one| one.blocks().is_empty())
}

/// `if c { return true; } false` is `c`.
fn yield_value(block: &mut Block, value: Expr) {
    let answer =
        |expr: &Expr| if let Expr::Atom(text) = expr { text.parse::<bool>().ok() } else { None };
    if let (Some(last), Some(Stmt::If(condition, then, otherwise))) = (answer(&value), block.last())
        && let ([Stmt::Return(Some(early))], []) = (&then[..], &otherwise[..])
        && answer(early) == Some(!last)
    {
        let value = if last { negated(condition.clone()) } else { condition.clone() };
        block.pop();
        return block.push(Stmt::Yield(value));
    }
    block.push(Stmt::Yield(value));
}

fn gives_value(block: &[Stmt]) -> bool {
    let gives = |statement: &Stmt| {
        matches!(statement, Stmt::Return(Some(_)))
            || statement.blocks().into_iter().any(|inner| gives_value(inner))
    };
    block.iter().any(gives)
}

/// Whether control may reach the end of a block. It errs towards yes.
fn goes_on(block: &[Stmt]) -> bool {
    match block.last() {
        Some(Stmt::Return(_) | Stmt::Jump(_) | Stmt::Diverge(_)) => false,
        Some(choice @ (Stmt::If(..) | Stmt::Match(..))) => {
            choice.blocks().into_iter().any(|way| goes_on(way))
        }
        _ => true,
    }
}

/// An `if`, or whatever is left of one.
pub fn choice(condition: Expr, mut then: Block, mut otherwise: Block) -> Block {
    if then == otherwise {
        return [Stmt::Let("_".to_owned(), Some(condition))].into_iter().chain(then).collect();
    }
    let is_sole_if = |block: &Block| matches!(block[..], [Stmt::If(..)]);
    if then.is_empty() || (is_sole_if(&then) && !otherwise.is_empty() && !is_sole_if(&otherwise)) {
        return choice(negated(condition), otherwise, then);
    }
    match (&mut then[..], &mut otherwise[..]) {
        ([Stmt::If(second, inner, none)], []) if none.is_empty() => {
            choice(joined(condition, "&&", second.clone()), std::mem::take(inner), Block::new())
        }
        (same, [Stmt::If(second, inner, rest)]) if same == inner => {
            choice(joined(condition, "||", second.clone()), then, std::mem::take(rest))
        }
        ([Stmt::Return(Some(Expr::Atom(one)))], [Stmt::Return(Some(Expr::Atom(other)))])
            if one.parse::<bool>().is_ok() && other.parse::<bool>().is_ok() =>
        {
            vec![Stmt::Return(Some(if one == "true" { condition } else { negated(condition) }))]
        }
        _ => vec![Stmt::If(condition, then, otherwise)],
    }
}

/// A `match` whose last arm takes every other key.
pub fn selection(key: Expr, arms: Vec<Arm>) -> Block {
    match <[Arm; 2]>::try_from(arms) {
        Ok([Arm { patterns, body }, rest]) if rest.body.is_empty() || body.is_empty() => {
            let patterns = patterns.into_iter().map(Expr::Atom);
            let pattern = patterns.reduce(|all, next| Expr::binary(all, "|", next));
            choice(
                Expr::Macro("matches!", [key].into_iter().chain(pattern).collect()),
                body,
                rest.body,
            )
        }
        Ok(pair) => vec![Stmt::Match(key, pair.into())],
        Err(arms) => vec![Stmt::Match(key, arms)],
    }
}

/// Declares a variable in the first statement that has it, if that only gives it a value: by itself,
/// or last of all on each way that goes on. Says whether it has.
pub fn bind<'a>(name: &str, pattern: &str, mut later: impl Iterator<Item = &'a mut Stmt>) -> bool {
    let inline = format!("{{{name}}}");
    let mentions =
        |expr: &Expr| matches!(expr, Expr::Atom(text) if text == name || text.contains(&inline));
    let Some(first) = later.find(|statement| statement.any(&mentions)) else { return false };
    match first {
        Stmt::Assign(Expr::Atom(place), "=", value) if place == name && !value.any(&mentions) => {
            *first = Stmt::Let(pattern.to_owned(), Some(value.clone()));
        }
        _ if ends_by_assigning(first, name, &mentions) => {
            yield_assignments(first);
            *first =
                Stmt::Bind(pattern.to_owned(), std::mem::replace(first, Stmt::Return(None)).into());
        }
        _ => return false,
    }
    true
}

fn ends_by_assigning(choice: &Stmt, name: &str, mentions: &impl Fn(&Expr) -> bool) -> bool {
    let (Stmt::If(tested, ..) | Stmt::Match(tested, _)) = choice else { return false };
    let is_clear = |statements: &[Stmt]| !statements.iter().any(|inner| inner.any(mentions));
    let does = |way: &Block| match &way[..] {
        _ if !goes_on(way) => is_clear(way),
        [others @ .., Stmt::Assign(Expr::Atom(place), "=", value)] => {
            place == name && is_clear(others) && !value.any(mentions)
        }
        // The editions of rustfmt disagree on such an `if`, unless it follows an `else`.
        [others @ .., Stmt::If(_, then, otherwise)]
            if matches!((&then[..], &otherwise[..]), ([Stmt::Assign(..)], [Stmt::Assign(..)]))
                && !matches!(choice, Stmt::If(_, _, last) if others.is_empty() && last == way) =>
        {
            false
        }
        [others @ .., last] => is_clear(others) && ends_by_assigning(last, name, mentions),
        [] => false,
    };
    !tested.any(mentions) && choice.blocks().into_iter().all(does)
}

fn yield_assignments(choice: &mut Stmt) {
    let ways = choice.blocks_mut();
    for last in ways.into_iter().filter(|way| goes_on(way)).filter_map(|way| way.last_mut()) {
        match last {
            Stmt::Assign(_, _, value) => *last = Stmt::Yield(value.clone()),
            _ => yield_assignments(last),
        }
    }
}

/// Clippy takes `a = b; b = a;` for a slip, and `let t = a; a = b; b = t;` for a swap, whatever else
/// `t` is for. A conversion in the last statement shows that it is meant. Says whether it wrote one.
pub fn swaps(block: &mut [Stmt]) -> bool {
    let copy = |statement: &Stmt| match statement {
        Stmt::Assign(to, "=", from) => Some((to.clone(), from.clone())),
        Stmt::Let(to, Some(from)) => {
            Some((Expr::atom(to.trim_start_matches("mut ")), from.clone()))
        }
        _ => None,
    };
    let mut has_changed = false;
    for index in 0..block.len() {
        has_changed |=
            block[index].blocks_mut().into_iter().fold(false, |any, inner| swaps(inner) | any);
        let earlier = |back: usize| copy(&block[index.checked_sub(back)?]);
        if let Some(((to, from), (last_to, last_from))) = earlier(0).zip(earlier(1))
            && to == last_from
            && (from == last_to || earlier(2) == Some((from.clone(), last_to)))
            && let Stmt::Assign(_, _, value) = &mut block[index]
        {
            (*value, has_changed) = (Expr::call("int", [from]), true);
        }
    }
    has_changed
}
