$schema: https://example.com/tool.json
type: 3
