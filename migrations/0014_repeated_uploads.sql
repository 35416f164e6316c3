-- An import asks whether its file was imported before.
CREATE INDEX ON import_files (digest);
