fn main() {
    let (mut low, mut high) = (1, 1_000_000_000);
    let mut replies = std::io::stdin().lines().map_while(Result::ok);
    loop {
        let guess = (low + high) / 2;
        println!("{guess}");
        match replies.next().as_deref() {
            Some("<") => high = guess - 1,
            Some(">") => low = guess + 1,
            _ => return,
        }
    }
}
