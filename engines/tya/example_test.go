package tya_test

import (
	"fmt"

	"github.com/fixpoint/fixpoint/engines"
	"github.com/fixpoint/fixpoint/engines/tya"
)

func ExampleFormat() {
	text, err := tya.Format([]byte("area = (w,h)->w*h\nprint( area(0x10,2) )\n"))
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Print(string(text))
	// Output:
	// area = (w, h) -> w * h
	// print(area(16, 2))
}

func ExampleNew() {
	src := []byte("size=4\nmask = (size + 1) << 2\n")
	result := engines.Check(tya.New(), src, engines.Options{Edition: tya.Edition0_72})
	for _, finding := range result.Findings {
		fmt.Printf("%d:%d: %s: %s\n", finding.Line, finding.Column, finding.Severity, finding.Message)
	}
	fmt.Print(string(result.Fixed))
	// Output:
	// 1:5: error: write one space between `size` and `=`
	// 2:1: warning: kept as written: `tya format` would drop parentheses that decide what this means
	// size = 4
	// mask = (size + 1) << 2
}
