//! Removes the trailing whitespace that is often left in a test typed by hand.

/// Returns two inputs that the author may have meant, the more likely one first. The second ends
/// with a blank line, which is how an empty list at the end of an input is written.
pub fn tidied(typed: &[u8]) -> [Vec<u8>; 2] {
    let mut tidy = Vec::with_capacity(typed.len() + 1);
    for line in typed.trim_ascii_end().split(|&byte| byte == b'\n') {
        tidy.extend_from_slice(line.trim_ascii_end());
        tidy.push(b'\n');
    }
    let with_blank_line = [&tidy[..], b"\n"].concat();
    [tidy, with_blank_line]
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::base::testing::seeded;

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn only_trailing_whitespace_goes(
            lines in prop::collection::vec(("( ?[a-c1]){0,4}", "[ \t]{0,2}"), 0..5),
            end in "[ \n]{0,4}",
        ) {
            let typed: String = lines.iter().map(|(line, stray)| format!("{line}{stray}\n")).collect();
            let meant: String = lines.iter().map(|(line, _)| format!("{line}\n")).collect();
            let [tidy, _] = tidied(format!("{typed}z{end}").as_bytes());
            prop_assert_eq!(tidy, format!("{meant}z\n").into_bytes());
        }
    }
}
