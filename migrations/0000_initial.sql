CREATE TABLE `api_keys` (
	`id` text PRIMARY KEY NOT NULL,
	`name` text NOT NULL,
	`role` text NOT NULL,
	`prefix` text NOT NULL,
	`token_hash` text NOT NULL,
	`created_at` integer NOT NULL,
	`revoked_at` integer
) WITHOUT ROWID;
--> statement-breakpoint
CREATE TABLE `blocks` (
	`portion` text NOT NULL,
	`kind` integer NOT NULL,
	`day` integer NOT NULL,
	`id` text NOT NULL,
	`digest` text NOT NULL,
	`data` blob NOT NULL,
	PRIMARY KEY(`portion`, `kind`, `day`, `id`)
) WITHOUT ROWID;
--> statement-breakpoint
CREATE TABLE `portions` (
	`key` text PRIMARY KEY NOT NULL,
	`name` text,
	`objective` text,
	`created_at` integer NOT NULL,
	`hold_ms` integer DEFAULT 900000 NOT NULL,
	`when_silent` text DEFAULT 'UNKNOWN' NOT NULL,
	`monitored_from` integer
) WITHOUT ROWID;
