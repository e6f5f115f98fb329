//! The constants that do not fit a word, and those whose names a port keeps.

use std::borrow::Cow;
use std::collections::HashMap;

use num_bigint::BigInt;

use super::Value;

#[derive(Clone, Default, PartialEq)]
pub struct Constants {
    large: Vec<BigInt>,
    indices: HashMap<BigInt, usize>,
    named: HashMap<(String, BigInt), usize>,
}

impl Constants {
    pub fn all(&self) -> &[BigInt] {
        &self.large
    }

    pub fn large(&self, index: usize) -> &BigInt {
        &self.large[index]
    }

    pub fn value(&mut self, number: &BigInt) -> Value {
        i128::try_from(number).ok().and_then(Value::small).unwrap_or_else(|| {
            Value::Large(*self.indices.entry(number.clone()).or_insert_with(|| {
                self.large.push(number.clone());
                self.large.len() - 1
            }))
        })
    }

    /// A constant that differs from every other of the same number, so that its name is not lost.
    pub fn named(&mut self, name: &str, number: &BigInt) -> Value {
        Value::Large(*self.named.entry((name.to_owned(), number.clone())).or_insert_with(|| {
            self.large.push(number.clone());
            self.large.len() - 1
        }))
    }

    /// The index and the name of each constant that has one, in no order.
    #[cfg(feature = "port")]
    pub fn names(&self) -> impl Iterator<Item = (usize, &str)> {
        self.named.iter().map(|((name, _), &index)| (index, name.as_str()))
    }

    pub fn number(&self, value: Value) -> Option<Cow<'_, BigInt>> {
        match value {
            Value::Small(small) => Some(Cow::Owned(small.into())),
            Value::Large(index) => Some(Cow::Borrowed(&self.large[index])),
            Value::Var(_) => None,
        }
    }
}
