//! The `belfry` command.

fn main() -> std::process::ExitCode {
    belfry::cli::main()
}
