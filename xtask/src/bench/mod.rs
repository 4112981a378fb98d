//! Timing the program beside its peers.

pub(crate) fn run(names: &[&str]) -> anyhow::Result<()> {
    anyhow::bail!("no benchmark {names:?}")
}
