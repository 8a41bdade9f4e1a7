//! `cargo bench`: runs `meniscus bench`, with the times of FeOs if Python has it.

use std::process::{Command, ExitCode};

fn main() -> std::io::Result<ExitCode> {
    let mut program = Command::new(env!("CARGO_BIN_EXE_meniscus"));
    program.arg("bench").args(std::env::args().skip(1).filter(|argument| !argument.starts_with('-')));
    for (script, flag) in
        [("feos_wall.py", "--feos"), ("feos_obstacle.py", "--feos-obstacle"), ("feos_pets.py", "--feos-pets")]
    {
        let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("benches").join(script);
        match Command::new("python3").arg(path).output().ok().filter(|output| output.status.success()) {
            Some(output) => {
                eprint!("{}", String::from_utf8_lossy(&output.stderr));
                program.args([flag, String::from_utf8_lossy(&output.stdout).trim()]);
            }
            None => eprintln!("{script} is left out; `pip install 'feos==0.10.*'` brings FeOs in"),
        }
    }
    Ok(if program.status()?.success() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
