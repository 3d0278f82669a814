//! The signatures, the fields, the variants and the trait impls. To compile is most of the test.
#![allow(clippy::type_complexity, reason = "each signature is spelled out")]

use std::fmt::{Debug, Display};
use std::path::Path;
use std::str::FromStr;

use sealc::equiv::{self, Answer, Count, LeakOptions, Measure};
use sealc::ir::{Code, TermId, TypeError, TypeId};
use sealc::options::*;
use sealc::pipeline::Verify;
use sealc::{
    Checked, Compiler, Error, Expectation, Module, Position, ReadOptions, Repair, Rewritten,
    Source, Spelling, Suggestions,
};

macro_rules! signatures {
    ($($item:expr => $ty:ty;)*) => { $(const _: $ty = $item;)* };
}

type Text = Result<String, Error>;

signatures! {
    Compiler::with_rules => fn(Compiler, &[Source]) -> Result<Compiler, Error>;
    Compiler::with_suggestions => fn(Compiler, Suggestions) -> Compiler;
    Compiler::derive => fn(&Compiler, &Module, Option<&str>, &DeriveOptions) -> Text;
    Compiler::derive_failure => fn(&Compiler, &Source, &ReadOptions, Option<&str>, &DeriveOptions) -> Result<Option<String>, Error>;
    Compiler::steps => fn(&Compiler, &Module, Option<&str>, &StepOptions) -> Text;
    Compiler::rules => fn(&Compiler, &str, &FigureOptions) -> Text;
    Compiler::typeset => fn(&Compiler, &Module, &FigureOptions) -> String;
    Compiler::format => fn(&Compiler, &Source, &FormatOptions) -> Text;
    Compiler::report => fn(&Compiler, &Source, &ReportOptions) -> Text;
    Compiler::infer => fn(&Compiler, &Source, &ReadOptions) -> Result<Rewritten, Error>;
    Compiler::repair => fn(&Compiler, &Source, &ReadOptions, Option<&str>) -> Result<Repair, Error>;
    Compiler::certify => fn(&Compiler, &Module, Option<&Module>) -> Text;
    Compiler::certify_leak => fn(&Compiler, &Answer) -> Text;
    Compiler::test => fn(&Compiler, &Path) -> Result<Vec<Expectation>, Error>;

    Error::calculus_file => fn(&Error) -> Option<&Source>;
    Expectation::holds => fn(&Expectation) -> bool;
    Expectation::position => fn(&Expectation) -> Position;
    |it| (it.text, it.changed, it.checked) => fn(Rewritten) -> (String, Vec<String>, Checked);
    Repair::Done => fn(Box<Rewritten>) -> Repair;
    Repair::Leak => fn(Box<Answer>) -> Repair;
    [Suggestions::Check, Suggestions::Skip] => [Suggestions; 2];
    |at, expected, found| TypeError::Computed { at, expected, found } => fn(TermId, TypeId, TypeId) -> TypeError;

    equiv::leaks_with => fn(&Compiler, &Module, Option<&str>, &LeakOptions) -> Result<Answer, Error>;
    equiv::typeset => fn(&Answer, &FigureOptions) -> String;
    |it| (it.release, it.measure) => fn(LeakOptions) -> (Vec<String>, bool);
    |it| it.measure => fn(Answer) -> Option<Measure>;
    |it| (it.at_least, it.at_most) => fn(Measure) -> (Count, Option<Count>);
    Measure::exact => fn(&Measure) -> Option<&Count>;
    Count::bits => fn(&Count) -> f64;
    Count::to_u128 => fn(&Count) -> Option<u128>;

    |it| (it.format, it.width) => fn(FigureOptions) -> (FigureFormat, Option<Width>);
    |it| (it.detail, it.side_conditions, it.figure, it.spelling) => fn(DeriveOptions) -> (Detail, SideConditions, FigureOptions, Spelling);
    |it| (it.order, it.skip, it.figure, it.spelling) => fn(StepOptions) -> (Order, Vec<String>, FigureOptions, Spelling);
    |it| (it.calculus, it.symbols, it.figure) => fn(FormatOptions) -> (Option<String>, Symbols, FigureOptions);
    |it| (it.read, it.passes, it.to, it.verify, it.spelling) => fn(ReportOptions) -> (ReadOptions, Vec<String>, Option<String>, Verify, Spelling);
    [FigureFormat::Text, FigureFormat::Latex, FigureFormat::LatexFragment] => [FigureFormat; 3];
    [Detail::Full, Detail::Brief] => [Detail; 2];
    [SideConditions::Stated, SideConditions::Derived] => [SideConditions; 2];
    [Order::Normal, Order::CallByValue] => [Order; 2];
    [Symbols::AsWritten, Symbols::Unicode] => [Symbols; 2];
}

macro_rules! implement {
    ($([$($bound:tt)*] $($ty:ty),*;)*) => {
        $(const _: () = { const fn holds<T: $($bound)* + Send + Sync>() {} $(holds::<$ty>();)* };)*
    };
}

implement! {
    [Copy + Debug + Default + Eq] Suggestions, FigureFormat, Detail, SideConditions, Order, Symbols;
    [Copy + Debug + Default] FigureOptions, DeriveOptions;
    [Clone + Debug + Default] StepOptions, FormatOptions, ReportOptions, LeakOptions;
    [Copy + Debug + PartialEq + FromStr<Err = &'static str>] Width;
    [Clone + Debug] Rewritten, Repair;
    [Clone + Debug + Display] Expectation;
    [Clone + Debug + Display + Eq] Measure;
    [Clone + Debug + Display + Ord] Count;
}

#[test]
fn every_code_keeps_its_name() {
    let codes = [Code::HiddenText, Code::BrokenLaw, Code::Hole, Code::Mistranslated];
    assert!(codes.iter().all(|code| Code::ALL.contains(code)));
    assert_eq!(codes.map(Code::name).join(" "), "hidden-text broken-law hole mistranslated");
}

#[test]
fn every_default_stays() {
    assert_eq!(Suggestions::default(), Suggestions::Check);
    let figure = FigureOptions::default();
    assert_eq!((figure.format, figure.width), (FigureFormat::Text, None));
    let derive = DeriveOptions::default();
    assert_eq!((derive.detail, derive.side_conditions), (Detail::Full, SideConditions::Stated));
    assert_eq!(StepOptions::default().order, Order::Normal);
    assert_eq!(FormatOptions::default().symbols, Symbols::AsWritten);
    let leak = LeakOptions::default();
    assert!(leak.release.is_empty() && !leak.measure);
}

#[test]
fn a_width_is_a_number_of_characters_or_a_length() {
    for width in ["24", "1000", "200pt", "85mm", "8.5cm", "3in"] {
        assert!(width.parse::<Width>().is_ok(), "{width}");
    }
    assert!("wide".parse::<Width>().is_err());
}
