//! Statements, values and the moves of an edge.

use num_bigint::Sign;
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::{Emitter, FIXABLE_CELLS, names, number};
use crate::flow::Site;
use crate::flow::values::{
    Arithmetic, Block, Divisor, Edge, Op, Operator, Relation, Statement, Test, Value,
};

impl Emitter<'_> {
    pub(super) fn statement(&mut self, statement: &Statement, block: &Block) -> TokenStream {
        let &Statement { temp, ref op, operands: [first, second], site } = statement;
        let result = || names::temp(temp);
        let fixed = self.fixed_cell(first);
        match op {
            &Op::Require(least) => {
                let (least, site) = (signed(least), number(self.site(site)));
                quote!(if sp < #least { return m.fail(ErrorKind::StackUnderflow, #site); })
            }
            &Op::Clamp(least) => {
                let least = signed(least);
                quote!(if sp < #least { sp = #least; })
            }
            &Op::Peek(offset) => {
                let (result, index) = (result(), index(offset));
                quote!(let #result = m.peek(#index);)
            }
            &Op::Poke(offset) => self.poke(offset, first, site, block),
            Op::PokeAll(offset, values) => {
                let (index, values) = (index(*offset), values.iter().copied().map(signed));
                let site = number(self.site(site));
                quote!(m.poke_all(#index, &[#(#values),*], #site);)
            }
            &Op::Arithmetic(arithmetic) => {
                let (result, value) = (result(), self.arithmetic(arithmetic, statement, block));
                quote!(let #result = #value;)
            }
            &Op::Select(test) => {
                let (result, test) = (result(), self.test(test, block));
                let [taken, otherwise] = [first, second].map(|operand| self.value(operand));
                quote!(let #result = Word::select(#test, #taken, #otherwise);)
            }
            Op::Get => {
                let (result, read) = match fixed {
                    Some(address) => (result(), quote!(m.cell(#address))),
                    None => (result(), self.operation("get", &[first], site, block)),
                };
                quote!(let #result = #read;)
            }
            Op::Set if fixed.is_some() => {
                let value = self.value(second);
                quote!(m.set_cell(#fixed, #value);)
            }
            Op::Set => {
                let write = self.operation("set", &[first, second], site, block);
                quote!(#write;)
            }
            Op::SetAll(cells) => {
                let (addresses, values) = (
                    cells.iter().map(|cell| signed(cell.0)),
                    cells.iter().map(|cell| signed(cell.1)),
                );
                let site = number(self.site(site));
                quote!(m.set_all(&[#((#addresses, #values)),*], #site);)
            }
            Op::PrintChar => {
                let value = self.value(first);
                let print = self.call("print_char", quote!(io, #value), site, block);
                quote!(#print?;)
            }
            Op::PrintNumber => {
                let (value, site) = (self.value(first), number(self.site(site)));
                quote!(m.print_number(io, #value, #site)?;)
            }
            Op::PrintText(text) => {
                let (text, site) = (Literal::byte_string(text), number(self.site(site)));
                quote!(m.print_text(io, #text, #site)?;)
            }
            Op::ReadChar => {
                let (result, read) = (result(), self.call("read_char", quote!(io), site, block));
                quote!(let #result = #read?;)
            }
            Op::ReadNumber => {
                let (result, site) = (result(), number(self.site(site)));
                quote!(let #result = m.read_number(io, #site)?;)
            }
            &Op::Trace(height) => {
                let (depth, site) = (index(height), number(self.site(site)));
                quote!(m.trace(io, #depth, #site)?;)
            }
        }
    }

    fn arithmetic(
        &mut self,
        arithmetic: Arithmetic,
        statement: &Statement,
        block: &Block,
    ) -> TokenStream {
        let Arithmetic { operator, divisor, is_small } = arithmetic;
        let (checked, unchecked) = match (operator, divisor) {
            (Operator::Add, _) => ("add", "plus"),
            (Operator::Sub, _) => ("sub", "minus"),
            (Operator::Mul, _) => ("mul", "times"),
            (Operator::Div, Divisor::PowerOfTwo(_)) => ("shift_right", "shift_right"),
            (Operator::Mod, Divisor::PowerOfTwo(_)) => ("low_bits", "low_bits"),
            (Operator::Div, Divisor::SmallPositive) => ("quotient", "quotient"),
            (Operator::Mod, Divisor::SmallPositive) => ("remainder", "remainder"),
            (Operator::Div | Operator::Mod, Divisor::Any) => {
                let name = if operator == Operator::Div { "div" } else { "modulo" };
                let division = self.operation(name, &statement.operands, statement.site, block);
                return quote!(#division?);
            }
        };
        let [left, mut right] = statement.operands.map(|operand| self.value(operand));
        if let Divisor::PowerOfTwo(bits) = divisor {
            right = Literal::u32_unsuffixed(bits).into_token_stream();
        }
        if is_small {
            let method = format_ident!("{unchecked}");
            return quote!(#left.#method(#right));
        }
        self.call(checked, quote!(#left, #right), statement.site, block)
    }

    pub(super) fn test(&mut self, test: Test, block: &Block) -> TokenStream {
        let name = match test.relation {
            Relation::Equal => "equal",
            Relation::Less => "less",
            Relation::Within => "within",
        };
        if !test.is_direct {
            return self.operation(name, &test.operands, block.end, block);
        }
        let (method, [left, right]) =
            (format_ident!("{name}"), test.operands.map(|operand| self.value(operand)));
        quote!(#left.#method(#right))
    }

    /// Leaves the stack as the target of an edge expects it.
    pub(super) fn moves(&mut self, edge: &Edge, block: &Block) -> TokenStream {
        let spill = |&(offset, value): &(i64, Value)| self.poke(offset, value, block.end, block);
        let mut code: TokenStream = edge.spills.iter().map(spill).collect();
        let changed =
            edge.slots.iter().enumerate().filter(|&(slot, &value)| value != Value::Slot(slot));
        let (slots, values): (Vec<_>, Vec<_>) =
            changed.clone().map(|(slot, &value)| (names::slot(slot), self.value(value))).unzip();
        let is_overwritten = |slot: usize| edge.slots[slot] != Value::Slot(slot);
        let reads_too_late = changed.clone().any(|(slot, value)| {
            matches!(*value, Value::Slot(source) if source < slot && is_overwritten(source))
        });
        code.extend(if reads_too_late {
            quote!((#(#slots),*) = (#(#values),*);)
        } else {
            quote!(#(#slots = #values;)*)
        });
        let distance = signed(edge.shift.abs());
        code.extend(match edge.shift {
            0 => None,
            1.. => Some(quote!(sp += #distance;)),
            _ => Some(quote!(sp -= #distance;)),
        });
        code
    }

    fn poke(&mut self, offset: i64, value: Value, site: Site, block: &Block) -> TokenStream {
        let (index, value) = (index(offset), self.value(value));
        let write = self.call("poke", quote!(#index, #value), site, block);
        quote!(#write;)
    }

    fn operation(
        &mut self,
        name: &str,
        operands: &[Value],
        site: Site,
        block: &Block,
    ) -> TokenStream {
        let operands: Vec<_> = operands.iter().map(|&operand| self.value(operand)).collect();
        self.call(name, quote!(#(#operands),*), site, block)
    }

    pub(super) fn call(
        &mut self,
        name: &str,
        arguments: TokenStream,
        site: Site,
        block: &Block,
    ) -> TokenStream {
        let site = number(self.site(site));
        call(name, quote!(#arguments, #site), block.is_hot)
    }

    fn fixed_cell(&self, address: Value) -> Option<Literal> {
        let Value::Small(address) = address else { return None };
        (FIXABLE_CELLS.start..self.image.fixed_cells).contains(&address).then(|| signed(address))
    }

    fn value(&mut self, value: Value) -> TokenStream {
        match value {
            Value::Small(value) => {
                let value = signed(value);
                quote!(small(#value))
            }
            Value::Large(constant) => {
                let value = self.layout.code.constants.large(constant);
                let literals = &mut self.image.literals;
                let index = *self.literal_numbers.entry(constant).or_insert_with(|| {
                    literals.push(format!("{value:#x}"));
                    literals.len() - 1
                });
                let (index, is_negative) = (number(index), value.sign() == Sign::Minus);
                quote!(Word::large(#index, #is_negative))
            }
            Value::Slot(slot) => names::slot(slot).into_token_stream(),
            Value::Temp(temp) => names::temp(temp).into_token_stream(),
        }
    }
}

/// Calls the runtime: inline where that may pay, and out of line where it only slows rustc.
pub fn call(name: &str, arguments: TokenStream, is_hot: bool) -> TokenStream {
    let name = format_ident!("{name}");
    if is_hot { quote!(m.#name(#arguments)) } else { quote!(compact::#name(m, #arguments)) }
}

fn signed(value: i64) -> Literal {
    Literal::i64_unsuffixed(value)
}

/// The index in memory of the item at `offset`.
fn index(offset: i64) -> TokenStream {
    let distance = signed(offset.abs());
    match offset {
        0 => quote!(sp),
        1.. => quote!(sp + #distance),
        _ => quote!(sp - #distance),
    }
}
