/** A test that starts the window. It fails on any error in the page, and on any request that leaves the machine. */
import { test as base, expect } from '@playwright/test'
import { launch } from './launchers.ts'

export const test = base.extend({
  start: async ({ browserName }, use) => {
    const apps = []
    const errors = []
    await use(async (...words) => {
      const app = await launch(...words)
      const { page } = app
      apps.push(app)
      page.on('pageerror', (error) => errors.push(error.message))
      page.on('console', (message) => message.type() === 'error' && errors.push(message.text()))
      page.on('request', (request) => /^https?:\/\/(?!127\.0\.0\.1:)/.test(request.url()) && errors.push(request.url()))
      return { ...app, button: (name) => page.getByRole('button', { name, exact: typeof name === 'string' }) }
    })
    for (const app of apps) await app.close()
    expect(errors, browserName).toEqual([])
  },
})
