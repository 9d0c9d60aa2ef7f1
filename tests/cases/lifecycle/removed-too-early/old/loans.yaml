openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    get:
      responses: {'204': {description: Done}}
  /fines:
    get: {x-sunset: 2025-06-15, responses: {'204': {description: Done}}}
  /holds:
    get: {deprecated: true, responses: {'204': {description: Done}}}
  /fees:
    get: {x-sunset: soon, responses: {'204': {description: Done}}}
