openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    get: {x-sunset: 2027-01-31, responses: {'204': {description: Done}}}
  /fines:
    get: {x-sunset: 2024-01-31, responses: {'204': {description: Done}}}
  /holds:
    get: {deprecated: true, responses: {'204': {description: Done}}}
  /fees:
    get: {deprecated: true, responses: {'204': {description: Done}}}
components:
  schemas:
    Loan:
      properties:
        note: {type: string}
