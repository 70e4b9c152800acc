CREATE TABLE `applied_actions` (
	`portion` text PRIMARY KEY NOT NULL,
	`seq` integer NOT NULL
) WITHOUT ROWID;
--> statement-breakpoint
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
CREATE TABLE `deliveries` (
	`notifier` text NOT NULL,
	`seq` integer NOT NULL,
	`webhook_id` text NOT NULL,
	`scope` text NOT NULL,
	`message` text NOT NULL,
	`created_at` integer NOT NULL,
	`attempts` integer DEFAULT 0 NOT NULL,
	`last_attempt_at` integer,
	`last_outcome` text,
	PRIMARY KEY(`notifier`, `seq`)
) WITHOUT ROWID;
--> statement-breakpoint
CREATE TABLE `import_parts` (
	`import` text NOT NULL,
	`hash` text NOT NULL,
	PRIMARY KEY(`import`, `hash`)
) WITHOUT ROWID;
--> statement-breakpoint
CREATE TABLE `import_portions` (
	`import` text NOT NULL,
	`portion` text NOT NULL,
	`starts_at` integer NOT NULL,
	`ends_at` integer NOT NULL,
	PRIMARY KEY(`import`, `portion`)
) WITHOUT ROWID;
--> statement-breakpoint
CREATE INDEX `imports_by_portion` ON `import_portions` (`portion`,`ends_at`);--> statement-breakpoint
CREATE TABLE `imports` (
	`id` text PRIMARY KEY NOT NULL,
	`name` text NOT NULL,
	`prefix` text NOT NULL,
	`generation` integer NOT NULL,
	`first_key` text NOT NULL,
	`last_key` text NOT NULL,
	`starts_at` integer NOT NULL,
	`ends_at` integer NOT NULL,
	`samples` integer NOT NULL,
	`seconds` integer NOT NULL,
	`outage_reports` integer NOT NULL,
	`created_at` integer NOT NULL,
	`created_by` text NOT NULL,
	`updated_at` integer NOT NULL,
	`retraction` text
) WITHOUT ROWID;
--> statement-breakpoint
CREATE INDEX `imports_by_name` ON `imports` (`name`,`prefix`,`generation`);--> statement-breakpoint
CREATE TABLE `month_digests` (
	`portion` text NOT NULL,
	`month` integer NOT NULL,
	`hold_ms` integer NOT NULL,
	`runs` text NOT NULL,
	PRIMARY KEY(`portion`, `month`)
) WITHOUT ROWID;
--> statement-breakpoint
CREATE TABLE `notifiers` (
	`id` text PRIMARY KEY NOT NULL,
	`url` text NOT NULL,
	`signing_secret` text NOT NULL,
	`format` text NOT NULL,
	`events` text NOT NULL,
	`prefix` text NOT NULL,
	`reach` text NOT NULL,
	`created_at` integer NOT NULL,
	`disabled_at` integer,
	`done_seq` integer NOT NULL,
	`last_seq` integer NOT NULL,
	`dropped` integer NOT NULL,
	`due_at` integer NOT NULL,
	`lease` text
) WITHOUT ROWID;
--> statement-breakpoint
CREATE TABLE `outage_versions` (
	`portion` text NOT NULL,
	`id` text NOT NULL,
	`starts_at` integer NOT NULL,
	`ends_at` integer,
	`lost_fraction` real NOT NULL,
	`cause` text NOT NULL,
	`comment` text,
	`sent_hash` text NOT NULL,
	`sent_facts` text,
	`own_comment` integer,
	`recorded_at` integer NOT NULL,
	`recorded_by` text NOT NULL,
	`seq` integer NOT NULL,
	`import` text,
	`retraction` text,
	`import_retraction` text,
	PRIMARY KEY(`portion`, `id`, `seq`)
) WITHOUT ROWID;
--> statement-breakpoint
CREATE TABLE `pending_actions` (
	`portion` text NOT NULL,
	`seq` integer NOT NULL,
	`action` text NOT NULL,
	PRIMARY KEY(`portion`, `seq`)
) WITHOUT ROWID;
--> statement-breakpoint
CREATE TABLE `retracted_blocks` (
	`portion` text NOT NULL,
	`kind` integer NOT NULL,
	`day` integer NOT NULL,
	`id` text NOT NULL,
	`digest` text NOT NULL,
	`data` blob NOT NULL,
	`retraction` text NOT NULL,
	`also` text,
	PRIMARY KEY(`portion`, `retraction`, `kind`, `day`, `id`)
) WITHOUT ROWID;
--> statement-breakpoint
CREATE TABLE `retraction_portions` (
	`retraction` text NOT NULL,
	`portion` text NOT NULL,
	`starts_at` integer,
	`ends_at` integer,
	`held_until` integer,
	PRIMARY KEY(`retraction`, `portion`)
) WITHOUT ROWID;
--> statement-breakpoint
CREATE INDEX `retractions_by_portion` ON `retraction_portions` (`portion`);--> statement-breakpoint
CREATE TABLE `retractions` (
	`id` text PRIMARY KEY NOT NULL,
	`target` text NOT NULL,
	`first_key` text NOT NULL,
	`last_key` text NOT NULL,
	`comment` text,
	`created_at` integer NOT NULL,
	`created_by` text NOT NULL,
	`undone_at` integer,
	`undone_by` text
) WITHOUT ROWID;
--> statement-breakpoint
CREATE TABLE `shard_years` (
	`year` integer PRIMARY KEY NOT NULL,
	`shards` integer NOT NULL,
	`created_at` integer NOT NULL
);
--> statement-breakpoint
CREATE TABLE `watch_states` (
	`kind` text NOT NULL,
	`key` text NOT NULL,
	`revision` text NOT NULL,
	`state` text NOT NULL,
	PRIMARY KEY(`kind`, `key`)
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
ALTER TABLE `exclusions` ADD `repeat` text;--> statement-breakpoint
ALTER TABLE `exclusions` ADD `sent_hashes` text;--> statement-breakpoint
ALTER TABLE `exclusions` ADD `revision` text;--> statement-breakpoint
ALTER TABLE `issued_reports` ADD `supersedes` text;--> statement-breakpoint
CREATE UNIQUE INDEX `issued_reports_by_predecessor` ON `issued_reports` (`supersedes`) WHERE supersedes is not null;--> statement-breakpoint
ALTER TABLE `outage_reports` ADD `sent_facts` text;--> statement-breakpoint
ALTER TABLE `outage_reports` ADD `own_comment` integer;--> statement-breakpoint
ALTER TABLE `portions` ADD `min_outage_seconds` real;--> statement-breakpoint
ALTER TABLE `portions` ADD `credits` text;--> statement-breakpoint
ALTER TABLE `portions` ADD `term_changes` text;--> statement-breakpoint
ALTER TABLE `portions` ADD `monthly_issue` text;--> statement-breakpoint
ALTER TABLE `portions` ADD `issue_month` text;--> statement-breakpoint
ALTER TABLE `portions` ADD `issue_due_at` integer;--> statement-breakpoint
ALTER TABLE `portions` ADD `issue_fault` text;--> statement-breakpoint
ALTER TABLE `portions` ADD `revision` text;--> statement-breakpoint
CREATE INDEX `portions_by_issue_due` ON `portions` (`issue_due_at`) WHERE issue_due_at is not null;--> statement-breakpoint
ALTER TABLE `services` ADD `min_outage_seconds` real;--> statement-breakpoint
ALTER TABLE `services` ADD `credits` text;--> statement-breakpoint
ALTER TABLE `services` ADD `term_changes` text;--> statement-breakpoint
ALTER TABLE `services` ADD `monthly_issue` text;--> statement-breakpoint
ALTER TABLE `services` ADD `issue_month` text;--> statement-breakpoint
ALTER TABLE `services` ADD `issue_due_at` integer;--> statement-breakpoint
ALTER TABLE `services` ADD `issue_fault` text;--> statement-breakpoint
ALTER TABLE `services` ADD `revision` text;--> statement-breakpoint
CREATE INDEX `services_by_issue_due` ON `services` (`issue_due_at`) WHERE issue_due_at is not null;