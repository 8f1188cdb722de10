package bot

import (
	"context"
	"database/sql"
	"errors"
	"time"
)

const (
	// answeredMemory outlasts the three days in which GitHub can redeliver.
	answeredMemory = 7 * 24 * time.Hour
	checkedMemory  = 30 * 24 * time.Hour
)

func (p *place) columns() []any { return []any{&p.Installation, &p.RepositoryID, &p.Repository} }

// noteRepository records that we serve a repository, under its present name.
func (db *database) noteRepository(ctx context.Context, at place) error {
	return db.change(ctx, `INSERT INTO fixpoint_repository AS old (id, installation, name) VALUES ($1, $2, $3)
		ON CONFLICT (id) DO UPDATE SET installation = $2, name = $3 WHERE old.installation <> $2 OR old.name <> $3`,
		at.RepositoryID, at.Installation, at.Repository)
}

// repositories lists those of an installation, or with 0 of all.
func (db *database) repositories(ctx context.Context, installation int64) ([]place, error) {
	return collect(ctx, db.reads, (*place).columns,
		`SELECT installation, id, name FROM fixpoint_repository WHERE installation = $1 OR $1 = 0`, installation)
}

// forget removes a repository, or all of an installation's if at names none.
func (db *database) forget(ctx context.Context, at place) error {
	return db.change(ctx, `DELETE FROM fixpoint_repository WHERE installation = $1 AND (id = $2 OR $2 = 0)`,
		at.Installation, at.RepositoryID)
}

// checked returns what was last checked of a subject, or zero.
func (db *database) checked(ctx context.Context, subject string) (span, error) {
	var base, head string
	err := db.reads.QueryRowContext(ctx, `SELECT base, head FROM fixpoint_checked WHERE subject = $1`, subject).Scan(&base, &head)
	if errors.Is(err, sql.ErrNoRows) {
		return span{}, nil
	}
	return spanOf(base, head), err
}

func (db *database) noteChecked(ctx context.Context, subject string, s span) error {
	return db.change(ctx, `INSERT INTO fixpoint_checked VALUES ($1, $2, $3, $4)
		ON CONFLICT (subject) DO UPDATE SET base = $2, head = $3, noted_at = $4`,
		subject, s.base.String(), s.head.String(), time.Now().Unix())
}

// expire keeps the database from growing for ever.
func (db *database) expire(ctx context.Context) error {
	answeredErr := db.change(ctx, `DELETE FROM fixpoint_answered WHERE noted_at < $1`, time.Now().Add(-answeredMemory).Unix())
	checkedErr := db.change(ctx, `DELETE FROM fixpoint_checked WHERE noted_at < $1`, time.Now().Add(-checkedMemory).Unix())
	return errors.Join(answeredErr, checkedErr)
}
