//! Guesses at a misspelt name.

/// Comparing costs the product of the lengths, and nobody mistypes a name this long.
const LONGEST: usize = 100;

/// The candidate nearest to `name`, if one is near enough to be a slip. Their order does not matter.
pub fn did_you_mean<T: AsRef<str>>(name: &str, candidates: impl IntoIterator<Item = T>) -> Option<T> {
    if name.len() > LONGEST {
        return None;
    }
    let lowercase = name.to_lowercase();
    let allowed = (name.chars().count() / 3).min(3);
    candidates
        .into_iter()
        .filter(|candidate| candidate.as_ref() != name && candidate.as_ref().len() <= LONGEST)
        .map(|candidate| (strsim::osa_distance(&lowercase, &candidate.as_ref().to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= allowed)
        .min_by(|left, right| (left.0, left.1.as_ref()).cmp(&(right.0, right.1.as_ref())))
        .map(|(_, candidate)| candidate)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suggests_only_near_names() {
        assert_eq!(did_you_mean("dispose", ["exposed", "disposed"]), Some("disposed"));
        assert_eq!(did_you_mean("At", ["at", "it"]), Some("at"));
        assert_eq!(did_you_mean("a", ["b"]), None);
        assert_eq!(did_you_mean("worker", ["manager", "worker"]), None);
    }
}
