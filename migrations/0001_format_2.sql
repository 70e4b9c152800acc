CREATE TABLE `changes` (
	`id` integer PRIMARY KEY NOT NULL,
	`uid` text NOT NULL,
	`at` integer NOT NULL,
	`by` text NOT NULL,
	`action` text NOT NULL,
	`kind` text,
	`key` text,
	`scope` text NOT NULL,
	`starts_at` integer,
	`ends_at` integer,
	`before` text,
	`after` text
);
--> statement-breakpoint
CREATE UNIQUE INDEX `changes_uid_unique` ON `changes` (`uid`);--> statement-breakpoint
CREATE INDEX `changes_by_subject` ON `changes` (`kind`,`key`);--> statement-breakpoint
CREATE TABLE `chores` (
	`name` text PRIMARY KEY NOT NULL,
	`state` text NOT NULL
) WITHOUT ROWID;
--> statement-breakpoint
CREATE TABLE `month_digests` (
	`portion` text NOT NULL,
	`month` integer NOT NULL,
	`hold_ms` integer NOT NULL,
	`runs` text NOT NULL,
	PRIMARY KEY(`portion`, `month`)
) WITHOUT ROWID;
--> statement-breakpoint
CREATE TABLE `wide_samples` (
	`bucket` integer NOT NULL,
	`month` integer NOT NULL,
	`id` text NOT NULL,
	`received_at` integer NOT NULL,
	`last_time` integer NOT NULL,
	`bytes` integer NOT NULL,
	`data` text NOT NULL,
	PRIMARY KEY(`bucket`, `month`, `id`)
) WITHOUT ROWID;
--> statement-breakpoint
ALTER TABLE `exclusions` ADD `sent_hashes` text;--> statement-breakpoint
ALTER TABLE `exclusions` ADD `revision` text;--> statement-breakpoint
ALTER TABLE `issued_reports` ADD `supersedes` text;--> statement-breakpoint
CREATE UNIQUE INDEX `issued_reports_by_predecessor` ON `issued_reports` (`supersedes`) WHERE supersedes is not null;--> statement-breakpoint
ALTER TABLE `portions` ADD `term_changes` text;--> statement-breakpoint
ALTER TABLE `portions` ADD `revision` text;--> statement-breakpoint
ALTER TABLE `services` ADD `term_changes` text;--> statement-breakpoint
ALTER TABLE `services` ADD `revision` text;