# yaml-language-server: $schema=scenarios.schema.json
# Your changes. This file is laid over the others in this folder, so it needs only the values that differ:
#
#   scenarios:
#     doebeli1995_fig2c: {model: {dispersal: {d1: 0.13}}}

scenarios: {}
