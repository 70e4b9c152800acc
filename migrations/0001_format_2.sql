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
ALTER TABLE `portions` ADD `term_changes` text;--> statement-breakpoint
ALTER TABLE `portions` ADD `revision` text;--> statement-breakpoint
ALTER TABLE `services` ADD `term_changes` text;--> statement-breakpoint
ALTER TABLE `services` ADD `revision` text;