package main

import (
	"errors"
	"fmt"
	"log/slog"
	"math"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/fixpoint/fixpoint/action/bot"
	"github.com/fixpoint/fixpoint/action/github"
	"github.com/fixpoint/fixpoint/cmd/internal/version"
)

const maxWorkers = 256

func newServe() *cobra.Command {
	config := bot.Config{MaxFileSize: 16 << 20, MaxCacheSize: 10 << 30, Version: version.String()}
	command := &cobra.Command{
		Use:   "serve",
		Short: "Answer GitHub's webhooks",
		Long: `Answer GitHub's webhooks at POST /webhook. GET /healthz and GET /metrics are for the operator.

Environment:
  FIXPOINT_APP_ID            the App's id (required)
  FIXPOINT_PRIVATE_KEY_FILE  the App's .pem file (required)
  FIXPOINT_WEBHOOK_SECRET    the App's webhook secret (required)
  FIXPOINT_DATABASE_URL      PostgreSQL, for several replicas; without it, SQLite in --data
  GITHUB_API_URL, GITHUB_GRAPHQL_URL, GITHUB_SERVER_URL
                             for a GitHub other than github.com`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if err := errors.Join(checkFlags(config), readEnvironment(&config)); err != nil {
				return err
			}
			config.Log = slog.New(slog.NewJSONHandler(command.ErrOrStderr(), nil))
			return bot.Serve(command.Context(), config)
		},
	}
	flags := command.Flags()
	flags.StringVar(&config.Listen, "listen", "127.0.0.1:8080", "the `address` to serve HTTP on")
	flags.StringVar(&config.DataDir, "data", "fixpoint-data", "the `directory` for the mirrors and the SQLite database")
	flags.IntVar(&config.Workers, "workers", 8, "how many runs may go on at once")
	flags.Var((*size)(&config.MaxFileSize), "max-file-size", "the most that a repository's max-file-size can be")
	flags.Var((*size)(&config.MaxCacheSize), "max-cache-size", "the disk space that the mirrors may keep")
	flags.BoolVar(&config.Sign, "sign", false, "make commits through the API, so that GitHub signs them")
	flags.DurationVar(&config.SweepInterval, "sweep-interval", 15*time.Minute, "how often to look for pull requests whose events were missed")
	flags.DurationVar(&config.DrainTimeout, "drain-timeout", 25*time.Second, "how long runs may go on after SIGTERM")
	return command
}

func checkFlags(config bot.Config) error {
	switch {
	case config.DataDir == "":
		return errors.New("--data must name a directory")
	case config.Workers < 1 || config.Workers > maxWorkers:
		return fmt.Errorf("--workers must be from 1 to %d", maxWorkers)
	case config.SweepInterval < time.Second:
		return errors.New("--sweep-interval must be at least 1s")
	case config.DrainTimeout <= 0:
		return errors.New("--drain-timeout must be positive")
	}
	return nil
}

// readEnvironment reports every fault at once.
func readEnvironment(config *bot.Config) error {
	var faults []error
	required := func(name string) string {
		value := os.Getenv(name)
		if strings.TrimSpace(value) == "" {
			faults = append(faults, fmt.Errorf("%s is not set", name))
			return ""
		}
		return value
	}
	var err error
	if id := required("FIXPOINT_APP_ID"); id != "" {
		if config.AppID, err = strconv.ParseInt(strings.TrimSpace(id), 10, 64); err != nil || config.AppID <= 0 {
			faults = append(faults, fmt.Errorf("FIXPOINT_APP_ID is %q; it must be the number that the App's settings show as App ID", id))
		}
	}
	if file := required("FIXPOINT_PRIVATE_KEY_FILE"); strings.Contains(file, "PRIVATE KEY") {
		faults = append(faults, errors.New("FIXPOINT_PRIVATE_KEY_FILE holds a key; it must name the file that does")) // without quoting it
	} else if file != "" {
		if config.PrivateKey, err = os.ReadFile(file); err != nil {
			faults = append(faults, fmt.Errorf("FIXPOINT_PRIVATE_KEY_FILE: %w", err))
		}
	}
	config.WebhookSecret = required("FIXPOINT_WEBHOOK_SECRET")
	config.DatabaseURL = os.Getenv("FIXPOINT_DATABASE_URL")
	config.Endpoints, err = github.EndpointsFrom(os.Getenv)
	return errors.Join(append(faults, err)...)
}

// A size is a flag such as 16MiB.
type size int64

func (s *size) Set(text string) error {
	bytes, err := humanize.ParseBytes(text)
	if err != nil || bytes == 0 || bytes > math.MaxInt64 {
		return errors.New("write a size like 16MiB or 10GiB")
	}
	*s = size(bytes)
	return nil
}

func (s *size) String() string { return strings.ReplaceAll(humanize.IBytes(uint64(*s)), " ", "") }
func (*size) Type() string     { return "size" }
