# yaml-language-server: $schema=scenarios.schema.json
# Your changes. This file is laid over the others in this folder, so it needs only the values that differ:
#
#   scenarios:
#     my_scenario: {generations: 500}

scenarios: {}
