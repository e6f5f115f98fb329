//! Loads another program behind the declarations of a bridge.

use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::ToString;
use alloc::vec::Vec;
use std::path::Path;

use num_bigint::BigInt;
use ws_syntax::text::shortened;
use ws_syntax::{Diagnostic, Options, Signature, Source};

use super::{accept, open, read, refusal};
use crate::Error;
use crate::bridge::{Answer, Contract, Instance};
use crate::engine::Engine;

impl Contract {
    /// An instance of the program in a file.
    pub fn load<H>(&self, path: &Path, host: H, answer: Answer<H>) -> Result<Instance<H>, Error> {
        let options = Options::from_settings(self.options, false);
        self.bind(&open(path, &options)?, options, host, answer)
    }

    /// An instance of the program in a text.
    pub fn load_str<H>(
        &self,
        text: &str,
        host: H,
        answer: Answer<H>,
    ) -> Result<Instance<H>, Error> {
        let mut options = Options::from_settings(self.options, true);
        self.bind(&read(text, &mut options)?, options, host, answer)
    }

    fn bind<H>(
        &self,
        source: &Source,
        mut options: Options,
        host: H,
        answer: Answer<H>,
    ) -> Result<Instance<H>, Error> {
        let compiled = self.blueprint.compiled();
        let (exports, imports) = (compiled.image.exports.iter(), compiled.imports().iter());
        options.exports = exports.clone().map(|&(name, _)| name.to_owned()).collect();
        options.imports = imports.copied().map(super::import).collect();
        let bound = accept(self.declared().check(source, &options))?;
        self.compare_constants(&bound.constants, source)?;

        let mut listing = bound.unit.listing();
        // The generated methods know each export by its index.
        let index = |name: &str| exports.clone().position(|export| export.0 == name);
        listing.code.exports.sort_by_key(|export| index(&export.name).unwrap_or(usize::MAX));
        let buffers = self.buffers.iter().zip(bound.buffers);
        let buffers = buffers.map(|(&(name, ..), (first, count))| (name, first, count)).collect();
        Ok(Instance::of(Engine::interpreting(listing.into()), buffers, host, answer))
    }

    fn declared(&self) -> ws_syntax::Contract<'static> {
        let signature =
            |&(name, label, arguments, results)| Signature { name, label, arguments, results };
        ws_syntax::Contract {
            exports: self.signatures.iter().map(signature).collect(),
            imports: Vec::new(),
            constants: self.constants.iter().map(|constant| constant.0).collect(),
            buffers: self.buffers.iter().map(|buffer| buffer.0).collect(),
        }
    }

    /// Rust has been compiled with the values of the first program.
    fn compare_constants(&self, values: &[BigInt], source: &Source) -> Result<(), Error> {
        let error = |(&(name, compiled), value): (&(&str, &str), &BigInt)| {
            let value = Some(value.to_string()).filter(|value| value != compiled)?;
            let message = format!(
                "`{name}` is {} here, but the host was compiled with {compiled}",
                shortened(&value)
            );
            let help = "change it back, or build the host again";
            Some(Diagnostic::error("constant", message).in_file(source).help(help))
        };
        let errors: Vec<Diagnostic> = self.constants.iter().zip(values).filter_map(error).collect();
        if errors.is_empty() { Ok(()) } else { Err(refusal(&errors)) }
    }
}
