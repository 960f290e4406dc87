package main

import (
	"bufio"
	"fmt"
	"os"
)

func main() {
	in := bufio.NewReader(os.Stdin)
	var n, a, sum int64
	for fmt.Fscan(in, &n); n > 0; n-- {
		fmt.Fscan(in, &a)
		sum += a
	}
	fmt.Println(sum)
}
