//! `cargo bench`: runs `meniscus bench`, with the time of FeOs if Python has it.

use std::process::{Command, ExitCode};

fn main() -> std::io::Result<ExitCode> {
    let mut program = Command::new(env!("CARGO_BIN_EXE_meniscus"));
    program.arg("bench").args(std::env::args().skip(1).filter(|argument| !argument.starts_with('-')));
    let feos =
        Command::new("python3").arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/feos_wall.py")).output();
    match feos.ok().filter(|output| output.status.success()) {
        Some(output) => {
            eprint!("{}", String::from_utf8_lossy(&output.stderr));
            program.args(["--feos", String::from_utf8_lossy(&output.stdout).trim()]);
        }
        None => eprintln!("FeOs is left out; `pip install 'feos==0.10.*'` brings it in"),
    }
    Ok(if program.status()?.success() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
