-- A database of schema version 1. The test puts its own ids in place of 1111111111
-- (the repository), 2222222222 (the installation), aaaa... and bbbb... (commits).
BEGIN TRANSACTION;
CREATE TABLE fixpoint_answered (
	fingerprint TEXT PRIMARY KEY,
	noted_at    BIGINT NOT NULL
);
INSERT INTO "fixpoint_answered" VALUES('83ed9cab946bed2bf16e58433d64f47266c53fc40a38b6dad276cf22128cffc0',1798171214);
CREATE TABLE fixpoint_checked (
	subject  TEXT PRIMARY KEY,
	base     TEXT NOT NULL,
	head     TEXT NOT NULL,
	noted_at BIGINT NOT NULL
);
INSERT INTO "fixpoint_checked" VALUES('1111111111/push/refs/heads/main','035bf95de95403541914a5602fc11c40516bc271','aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa',1798171214);
INSERT INTO "fixpoint_checked" VALUES('1111111111/merge-group/bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb','aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa','bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb',1798171214);
CREATE TABLE fixpoint_migration (version INTEGER PRIMARY KEY);
INSERT INTO "fixpoint_migration" VALUES(1);
CREATE TABLE fixpoint_repository (
	id           BIGINT PRIMARY KEY,
	installation BIGINT NOT NULL,
	name         TEXT NOT NULL,
	schedule     TEXT NOT NULL DEFAULT '',
	read_from    TEXT NOT NULL DEFAULT '', -- the commit that the schedule is from
	due_at       BIGINT
);
INSERT INTO "fixpoint_repository" VALUES(1111111111,2222222222,'acme/widgets','0 4 * * 1','aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa',1700000000);
CREATE TABLE fixpoint_request (
	id          INTEGER PRIMARY KEY AUTOINCREMENT,
	subject     TEXT NOT NULL,
	fingerprint TEXT NOT NULL,
	body        TEXT NOT NULL,
	starts      INTEGER NOT NULL DEFAULT 0 -- runs in a row that began and never ended
);
INSERT INTO "fixpoint_request" VALUES(5,'1111111111/pull/1','510bb037ae80682290debf1accaec7be797ace63671958248e64b1b18ca9a1b0','{"kind":"pull","delivery":"142617bc-35fc-1060-2554-067a56671e40","installation":2222222222,"repository_id":1111111111,"repository":"acme/widgets","default_branch":"main","number":1,"fix_by":"mona"}',1);
INSERT INTO "fixpoint_request" VALUES(6,'1111111111/merge-group/bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb','','{"kind":"merge-group","delivery":"6fcc7050-9ad3-eb90-8a5e-bc80449b9787","installation":2222222222,"repository_id":1111111111,"repository":"acme/widgets","default_branch":"main","before":"aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa","after":"bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb"}',1);
CREATE TABLE river_job (
    id integer PRIMARY KEY AUTOINCREMENT,
    args blob NOT NULL DEFAULT (jsonb('{}')),
    attempt integer NOT NULL DEFAULT 0,
    attempted_at timestamp,
    attempted_by blob, -- json
    created_at timestamp NOT NULL DEFAULT CURRENT_TIMESTAMP,
    errors blob, -- json
    finalized_at timestamp,
    kind text NOT NULL,
    max_attempts integer NOT NULL DEFAULT 25,
    metadata blob NOT NULL DEFAULT (jsonb('{}')),
    priority integer NOT NULL DEFAULT 1,
    queue text NOT NULL DEFAULT 'default',
    state text NOT NULL DEFAULT 'available',
    scheduled_at timestamp NOT NULL DEFAULT CURRENT_TIMESTAMP,
    tags blob NOT NULL DEFAULT (jsonb('[]')),
    unique_key blob,
    unique_states integer,
    CONSTRAINT finalized_or_finalized_at_null CHECK (
        (finalized_at IS NULL AND state NOT IN ('cancelled', 'completed', 'discarded')) OR
        (finalized_at IS NOT NULL AND state IN ('cancelled', 'completed', 'discarded'))
    ),
    CONSTRAINT priority_in_range CHECK (priority >= 1 AND priority <= 4),
    CONSTRAINT queue_length CHECK (length(queue) > 0 AND length(queue) < 128),
    CONSTRAINT kind_length CHECK (length(kind) > 0 AND length(kind) < 128),
    CONSTRAINT state_valid CHECK (state IN ('available', 'cancelled', 'completed', 'discarded', 'pending', 'retryable', 'running', 'scheduled'))
);
INSERT INTO "river_job" VALUES(5,X'AC77726571756573741335',1,'2026-12-25 04:00:14.742',X'CB1CC71A43544B5132494D4A325846444A374D4F34335A5A47584443374A','2026-12-25 04:00:14.724',NULL,NULL,'answer',360,X'CC26C71272697665723A756E697175655F6E6F6E6365C71038373833643439386639636330323762',1,'events','running','2026-12-25 04:00:14.724',X'0B',NULL,NULL);
INSERT INTO "river_job" VALUES(6,X'AC77726571756573741336',1,'2026-12-25 04:00:14.742',X'CB1CC71A43544B5132494D4A325846444A374D4F34335A5A47584443374A','2026-12-25 04:00:14.731',NULL,NULL,'answer',360,X'CC26C71272697665723A756E697175655F6E6F6E6365C71037636466303862343266333366643634',1,'events','running','2026-12-25 04:00:14.731',X'0B',NULL,NULL);
CREATE TABLE river_leader (
    elected_at timestamp NOT NULL,
    expires_at timestamp NOT NULL,
    leader_id text NOT NULL,
    name text PRIMARY KEY NOT NULL DEFAULT 'default' CHECK (name = 'default'),
    CONSTRAINT name_length CHECK (length(name) > 0 AND length(name) < 128),
    CONSTRAINT leader_id_length CHECK (length(leader_id) > 0 AND length(leader_id) < 128)
);
INSERT INTO "river_leader" VALUES('2026-12-25 04:00:13.782','2026-12-25 04:00:28.782','CTKQ2IMJ2XFDJ7MO43ZZGXDC7J','default');
CREATE TABLE river_migration (
    line text NOT NULL,
    version integer NOT NULL,
    created_at timestamp NOT NULL DEFAULT CURRENT_TIMESTAMP,
    CONSTRAINT line_length CHECK (length(line) > 0 AND length(line) < 128),
    CONSTRAINT version_gte_1 CHECK (version >= 1),
    PRIMARY KEY (line, version)
);
INSERT INTO "river_migration" VALUES('main',1,'2026-12-25 04:00:13');
INSERT INTO "river_migration" VALUES('main',2,'2026-12-25 04:00:13');
INSERT INTO "river_migration" VALUES('main',3,'2026-12-25 04:00:13');
INSERT INTO "river_migration" VALUES('main',4,'2026-12-25 04:00:13');
INSERT INTO "river_migration" VALUES('main',5,'2026-12-25 04:00:13');
INSERT INTO "river_migration" VALUES('main',6,'2026-12-25 04:00:13');
INSERT INTO "river_migration" VALUES('main',7,'2026-12-25 04:00:13');
INSERT INTO "river_migration" VALUES('main',8,'2026-12-25 04:00:13');
CREATE TABLE river_notification (
    id integer PRIMARY KEY AUTOINCREMENT,
    created_at timestamp NOT NULL DEFAULT (datetime('now', 'subsec')),
    payload text NOT NULL,
    topic text NOT NULL,
    CONSTRAINT topic_length CHECK (length(topic) > 0 AND length(topic) < 128)
);
CREATE TABLE river_queue (
    name text PRIMARY KEY NOT NULL,
    created_at timestamp NOT NULL DEFAULT CURRENT_TIMESTAMP,
    metadata blob NOT NULL DEFAULT (jsonb('{}')),
    paused_at timestamp,
    updated_at timestamp NOT NULL DEFAULT CURRENT_TIMESTAMP
);
INSERT INTO "river_queue" VALUES('events','2026-12-25 04:00:13.785',X'0C',NULL,'2026-12-25 04:00:13.785');
INSERT INTO "river_queue" VALUES('background','2026-12-25 04:00:13.790',X'0C',NULL,'2026-12-25 04:00:13.790');
CREATE INDEX river_notification_created_at_idx ON river_notification (created_at);
CREATE INDEX river_notification_topic_id_idx ON river_notification (topic, id);
CREATE INDEX river_job_kind ON river_job (kind);
CREATE INDEX river_job_state_and_finalized_at_index ON river_job (state, finalized_at) WHERE finalized_at IS NOT NULL;
CREATE INDEX river_job_prioritized_fetching_index ON river_job (state, queue, priority, scheduled_at, id);
CREATE UNIQUE INDEX river_job_unique_idx ON river_job (unique_key)
    WHERE unique_key IS NOT NULL
        AND unique_states IS NOT NULL
        AND CASE state
            WHEN 'available' THEN unique_states & (1 << 0)
            WHEN 'cancelled' THEN unique_states & (1 << 1)
            WHEN 'completed' THEN unique_states & (1 << 2)
            WHEN 'discarded' THEN unique_states & (1 << 3)
            WHEN 'pending'   THEN unique_states & (1 << 4)
            WHEN 'retryable' THEN unique_states & (1 << 5)
            WHEN 'running'   THEN unique_states & (1 << 6)
            WHEN 'scheduled' THEN unique_states & (1 << 7)
            ELSE 0
        END >= 1;
CREATE INDEX fixpoint_request_subject ON fixpoint_request (subject);
CREATE INDEX fixpoint_repository_due ON fixpoint_repository (due_at);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('river_job',6);
INSERT INTO "sqlite_sequence" VALUES('fixpoint_request',6);
INSERT INTO "sqlite_sequence" VALUES('river_notification',6);
COMMIT;
