"""From YAML files to validated studies: extending, dotted changes and variants."""
