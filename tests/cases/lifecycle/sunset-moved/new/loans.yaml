openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    get: {x-sunset: 2026-01-31, responses: {'204': {description: Done}}}
  /fines:
    get: {x-sunset: 2025-01-31, responses: {'204': {description: Done}}}
  /holds:
    get: {deprecated: true, x-sunset: 2025-06-14, responses: {'204': {description: Done}}}
  /fees:
    get: {deprecated: true, x-sunset: next year, responses: {'204': {description: Done}}}
components:
  schemas:
    Loan:
      properties:
        note: {type: string, x-sunset: 2020-01-31}
