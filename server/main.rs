#[global_allocator]
static ALLOCATOR: tenon::CountingAllocator = tenon::CountingAllocator;

fn main() -> std::process::ExitCode {
    tenon::run()
}
