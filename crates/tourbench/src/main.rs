//! The `tourbench` command.

fn main() -> std::process::ExitCode {
    tourbench::main(tourbench::Registry::builtin())
}
