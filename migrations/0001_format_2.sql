ALTER TABLE `exclusions` ADD `sent_hashes` text;--> statement-breakpoint
ALTER TABLE `exclusions` ADD `revision` text;--> statement-breakpoint
ALTER TABLE `portions` ADD `term_changes` text;--> statement-breakpoint
ALTER TABLE `portions` ADD `revision` text;--> statement-breakpoint
ALTER TABLE `services` ADD `term_changes` text;--> statement-breakpoint
ALTER TABLE `services` ADD `revision` text;