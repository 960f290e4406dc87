package main

import "fmt"

func main() {
	low, high := 1, 1000000000
	for {
		guess, reply := (low+high)/2, ""
		fmt.Println(guess)
		fmt.Scan(&reply)
		switch reply {
		case "<":
			high = guess - 1
		case ">":
			low = guess + 1
		default:
			return
		}
	}
}
