// What the archive's targets share with its tests. Each uses only a part.

#[allow(dead_code)]
#[path = "../tests/archive/disk.rs"]
mod disk;

#[allow(dead_code)]
#[path = "../tests/archive/hostile.rs"]
mod hostile;

#[allow(dead_code)]
#[path = "../tests/archive/support.rs"]
mod support;
