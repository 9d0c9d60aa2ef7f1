openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    servers: [{url: 'https://example.com{prefix}', variables: {prefix: {default: /shelf/v1}}}]
    get:
      responses: {'204': {description: Done}}
  /fines:
    servers: [{url: '{url}', variables: {url: {default: 'https://example.com/cash/v1'}}}]
    get:
      responses: {'204': {description: Done}}
  /holds:
    servers:
      - url: https://example.com/{branch}/v1
        variables: {branch: {default: north, enum: [north]}}
    get:
      responses: {'204': {description: Done}}
