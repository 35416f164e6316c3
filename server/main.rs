fn main() -> std::process::ExitCode {
    tenon::run()
}
