package aeon_test

import (
	"fmt"

	"github.com/fixpoint/fixpoint/engines"
	"github.com/fixpoint/fixpoint/engines/aeon"
)

func ExampleFormat() {
	text, err := aeon.Format([]byte(`aeon:mode = 'transport'
port=8_080 // the default
admin = ~port, debug = off`))
	if err != nil {
		fmt.Println(err)
	}
	fmt.Print(string(text))
	// Output:
	// aeon:header = {
	//   mode = "transport"
	// }
	// debug = off
	// port = 8080 // the default
	// admin = ~port
}

// The form without comments is the one to hash or sign.
func ExampleNew() {
	engine := aeon.New(aeon.Options{MaxSeparatorDepth: 2})
	src := []byte("aeon:header = {}\nbox:set[x][y] = ^1x2y3 // in metres\n")
	result := engines.Check(engine, src, engines.Options{StripComments: true})
	fmt.Println(result.Status)
	fmt.Print(string(result.Fixed))
	// Output:
	// fixable
	// aeon:header = {
	// }
	// box:set[x][y] = ^1x2y3
}
