//! A seeded fuzzer. Each case depends on its seed alone, so a finding can be replayed.

mod inputs;
mod mutation;
mod oracles;
mod rules;

use std::panic::catch_unwind;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use crate::Result;
use inputs::Corpus;

/// A case that takes this long counts as a hang.
const TIMEOUT: Duration = Duration::from_secs(60);

#[derive(clap::Args)]
pub struct Arguments {
    /// The seed of the first case
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// How many cases to run
    #[arg(long, default_value_t = 20_000)]
    cases: u64,
    /// Run for this long instead
    #[arg(long, conflicts_with = "cases")]
    minutes: Option<u64>,
}

pub fn run(arguments: &Arguments) -> Result {
    let (corpus, start) = (Corpus::load()?, Instant::now());
    let (seeds, requests) = mpsc::channel();
    let (reply, verdicts) = mpsc::channel();
    let worker_corpus = corpus.clone();
    std::thread::spawn(move || {
        for seed in requests {
            let verdict = catch_unwind(|| oracles::check(&worker_corpus.case(seed)));
            _ = reply.send(verdict.unwrap_or_else(|_| Err("it panicked".to_owned())));
        }
    });

    let goes_on = |done| {
        arguments
            .minutes
            .map_or(done < arguments.cases, |minutes| start.elapsed().as_secs() < 60 * minutes)
    };
    let (mut done, mut accepted) = (0, 0);
    while goes_on(done) {
        let seed = arguments.seed + done;
        seeds.send(seed)?;
        match verdicts.recv_timeout(TIMEOUT).unwrap_or_else(|_| Err("it hangs".to_owned())) {
            Ok(is_accepted) => (done, accepted) = (done + 1, accepted + u64::from(is_accepted)),
            Err(finding) => {
                let case = corpus.case(seed);
                let file = crate::scratch("fuzz")?.join(format!("{seed}.{}", case.calculus));
                std::fs::write(&file, case.bytes)?;
                let replay = format!("cargo xtask fuzz --seed {seed} --cases 1");
                return Err(format!(
                    "{finding}\nthe input is {}; replay it with `{replay}`",
                    file.display()
                )
                .into());
            }
        }
    }
    println!(
        "fuzz: {done} cases in {} s, {accepted} of them accepted, and no finding",
        start.elapsed().as_secs()
    );
    Ok(())
}
