"""A static site with the report of every municipality, district and state. Start at `writing.write_atlas`."""
