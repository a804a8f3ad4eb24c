import vue from '@vitejs/plugin-vue'
import { defineConfig } from 'electron-vite'
import { codeHash } from './src-main/jobs/installation.ts'

export default defineConfig({
  main: {
    define: { bundledCodeHash: JSON.stringify(codeHash()) },
    build: {
      rolldownOptions: {
        input: {
          index: 'src-main/hosts/desktop/index.ts',
          api: 'src-main/hosts/api/index.ts',
          formats: 'src-main/hosts/api/formats.ts',
          'command-process': 'src-main/hosts/api/command-process.ts',
          worker: 'src-main/jobs/worker.ts',
          'slurm/run-chunk': 'src-main/jobs/slurm/run-chunk.ts',
        },
      },
    },
  },
  preload: {
    // A sandboxed preload cannot be an ES module.
    build: {
      rolldownOptions: {
        input: { index: 'src-preload/index.ts' },
        output: { format: 'cjs', entryFileNames: '[name].cjs' },
      },
    },
  },
  renderer: {
    root: 'src-renderer',
    plugins: [vue()],
    build: { outDir: 'out/renderer', minify: true, rolldownOptions: { input: 'src-renderer/index.html' } },
  },
})
