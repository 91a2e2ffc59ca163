fn main() {
    println!("{}", dependent::meeting_point().unwrap());
}
