//! The guarantees under power cuts, damage and hostile images. See `docs/reliability.md`.

mod torture;
