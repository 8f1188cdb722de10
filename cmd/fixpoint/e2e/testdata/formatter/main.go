// Formatter is a command engine for tests. Its argument says what it does.
package main

import (
	"fmt"
	"io"
	"os"
	"strings"
)

func main() {
	text, err := io.ReadAll(os.Stdin)
	if err != nil {
		panic(err)
	}
	switch os.Args[1] {
	case "upper":
		fmt.Print(strings.ToUpper(string(text)))
	case "never-settle":
		fmt.Print(string(text) + "more\n")
	case "print-environment":
		fmt.Println(strings.Join(os.Environ(), "\n"))
	}
}
