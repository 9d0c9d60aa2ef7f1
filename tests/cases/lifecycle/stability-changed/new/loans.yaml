openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    get: {x-stability-level: alpha, responses: {'204': {description: Done}}}
  /holds:
    get: {x-stability-level: stable, responses: {'204': {description: Done}}}
  /fees:
    get: {x-stability-level: draft, responses: {'204': {description: Done}}}
  /fines:
    post:
      requestBody:
        content:
          application/json:
            schema:
              properties:
                note: {type: string, maxLength: 9, x-stability-level: draft}
      responses: {'204': {description: Done}}
