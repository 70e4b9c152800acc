CREATE TABLE `api_keys` (
	`id` text PRIMARY KEY NOT NULL,
	`name` text NOT NULL,
	`role` text NOT NULL,
	`prefix` text NOT NULL,
	`token_hash` text NOT NULL,
	`sealed_signing_secret` text,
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
CREATE TABLE `exclusion_targets` (
	`kind` text NOT NULL,
	`key` text NOT NULL,
	`until` integer NOT NULL,
	`exclusion` text NOT NULL,
	PRIMARY KEY(`kind`, `key`, `until`, `exclusion`)
) WITHOUT ROWID;
--> statement-breakpoint
CREATE INDEX `exclusion_targets_by_exclusion` ON `exclusion_targets` (`exclusion`);--> statement-breakpoint
CREATE TABLE `exclusions` (
	`id` text PRIMARY KEY NOT NULL,
	`starts_at` integer NOT NULL,
	`ends_at` integer,
	`reason` text NOT NULL,
	`comment` text,
	`created_at` integer NOT NULL,
	`created_by` text NOT NULL,
	`updated_at` integer,
	`updated_by` text,
	`deleted_at` integer,
	`deleted_by` text
) WITHOUT ROWID;
--> statement-breakpoint
CREATE TABLE `issued_reports` (
	`id` text PRIMARY KEY NOT NULL,
	`kind` text NOT NULL,
	`key` text NOT NULL,
	`scope` text NOT NULL,
	`name` text,
	`comment` text,
	`issued_at` integer NOT NULL,
	`issued_by` text NOT NULL,
	`bytes` integer NOT NULL,
	`body` text NOT NULL
);
--> statement-breakpoint
CREATE INDEX `issued_reports_by_subject` ON `issued_reports` (`kind`,`key`,`id`);--> statement-breakpoint
CREATE TABLE `outage_reports` (
	`portion` text NOT NULL,
	`id` text NOT NULL,
	`starts_at` integer NOT NULL,
	`ends_at` integer,
	`lost_fraction` real NOT NULL,
	`cause` text NOT NULL,
	`comment` text,
	`sent_hash` text NOT NULL,
	`recorded_at` integer NOT NULL,
	`recorded_by` text NOT NULL,
	PRIMARY KEY(`portion`, `id`)
) WITHOUT ROWID;
--> statement-breakpoint
CREATE INDEX `outage_reports_by_start` ON `outage_reports` (`portion`,`starts_at`);--> statement-breakpoint
CREATE INDEX `long_outage_reports` ON `outage_reports` (`portion`,`starts_at`) WHERE (ends_at is null or ends_at - starts_at > 86400000);--> statement-breakpoint
CREATE TABLE `portions` (
	`key` text PRIMARY KEY NOT NULL,
	`name` text,
	`objective` text,
	`schedule` text,
	`labels` text DEFAULT '[]' NOT NULL,
	`created_at` integer NOT NULL,
	`archived_at` integer,
	`hold_ms` integer DEFAULT 900000 NOT NULL,
	`when_silent` text DEFAULT 'UNKNOWN' NOT NULL,
	`monitored_from` integer,
	`ten_second_rule` text DEFAULT 'RETROACTIVE' NOT NULL
) WITHOUT ROWID;
--> statement-breakpoint
CREATE TABLE `service_portions` (
	`portion` text NOT NULL,
	`service` text NOT NULL,
	PRIMARY KEY(`portion`, `service`),
	FOREIGN KEY (`portion`) REFERENCES `portions`(`key`) ON UPDATE no action ON DELETE no action
) WITHOUT ROWID;
--> statement-breakpoint
CREATE INDEX `service_portions_by_service` ON `service_portions` (`service`);--> statement-breakpoint
CREATE TABLE `services` (
	`key` text PRIMARY KEY NOT NULL,
	`name` text,
	`objective` text,
	`schedule` text,
	`labels` text DEFAULT '[]' NOT NULL,
	`created_at` integer NOT NULL,
	`archived_at` integer,
	`structure` text NOT NULL,
	`scope` text NOT NULL
) WITHOUT ROWID;
