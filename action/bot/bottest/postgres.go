package bottest

import (
	"crypto/rand"
	"database/sql"
	"net/url"
	"strings"

	_ "github.com/jackc/pgx/v5/stdlib" // registers the driver
)

// CreateDatabase makes an empty database on the PostgreSQL at that address.
func CreateDatabase(server string) (address string, drop func() error, err error) {
	parsed, err := url.Parse(server)
	if err != nil {
		return "", nil, err
	}
	execute := func(statement string) error {
		admin, err := sql.Open("pgx", server)
		if err != nil {
			return err
		}
		defer admin.Close()
		_, err = admin.Exec(statement)
		return err
	}
	name := "fixpoint_" + strings.ToLower(rand.Text())
	parsed.Path = name
	drop = func() error { return execute("DROP DATABASE " + name + " WITH (FORCE)") }
	return parsed.String(), drop, execute("CREATE DATABASE " + name)
}
