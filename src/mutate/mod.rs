//! Makes mutants: copies of a solution that each have one small mistake of the kind that people make.
//!
//! This module works on tokens, and knows no types. So some mutants do not compile.
//!
//! `lexer` and `code` read the source, `unused` finds what can never run, and `chain` finds the
//! expressions. `operators`, `values`, `statements` and `types` each propose one family of mistakes.
//! `switch` puts many mutants into one source.

mod chain;
mod code;
mod directives;
mod lexer;
mod mutant;
mod operators;
mod statements;
mod switch;
#[cfg(test)]
mod tests;
mod token;
mod types;
mod unused;
mod values;

use self::code::Code;
pub use self::mutant::Mutant;
use self::mutant::Proposals;
pub use self::switch::Switched;
pub use self::token::Syntax;

/// The mutants of `source`, in the order of their places. `macros` are those that the compiler's
/// flags define.
pub fn mutants(source: &str, syntax: Syntax, macros: &[String]) -> Vec<Mutant> {
    let code = Code::read(source, syntax, macros);
    let mut proposals = Proposals::new(&code, unused::find(&code));
    for chain in chain::chains(&code) {
        operators::propose(&mut proposals, &chain);
        values::propose(&mut proposals, &chain);
        statements::propose(&mut proposals, &chain);
    }
    statements::drop_branches(&mut proposals);
    types::propose(&mut proposals);
    proposals.finish()
}
