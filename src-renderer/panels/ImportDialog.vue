<script setup lang="ts">
/** Offers the commands that fit the files that were dropped or chosen. */
import { fileName } from '../stores/files.ts'
import { ask } from '../stores/host.ts'
import { useImports, type Offer } from '../stores/imports.ts'
import { useNavigation } from '../stores/navigation.ts'
import ModalDialog from './ModalDialog.vue'

const [imports, navigation] = [useImports(), useNavigation()]
const names = (paths: string[]): string => paths.map(fileName).join(', ')
const close = (): void => (imports.paths = undefined)

function showForm({ form, values }: Offer): void {
  close()
  navigation.showForm(form.name, values)
}

async function run({ form, values }: Offer): Promise<void> {
  close()
  navigation.drafts[form.name] = values
  navigation.workspace = undefined
  await ask('run', { command: form.name, values })
}
</script>

<template>
  <ModalDialog title="Import" @close="close">
    <h2 class="ellipsis">Import {{ names(imports.paths!) }}</h2>
    <p v-if="!imports.offers.length" class="muted">
      No command starts from such a file. Drop it together with a design or a netlist (Verilog, BLIF, SPICE or CDL), or
      name it in a command's form.
    </p>
    <div class="scroller" tabindex="-1">
      <div
        v-for="offer in imports.offers"
        :key="offer.form.name"
        class="offer"
        role="group"
        :aria-label="offer.form.name"
      >
        <div class="spacer">
          <strong>{{ offer.form.name }}</strong>
          <span v-if="offer.missing.length" class="warning"
            >&ensp;also needs {{ offer.missing.map(({ flag, key }) => flag ?? key).join(' and ') }}</span
          >
          <span v-else-if="offer.replaces" class="muted">&ensp;again, with this as {{ offer.replaces }}</span>
          <span v-else-if="offer.taken.length < imports.paths!.length" class="muted"
            >&ensp;takes {{ names(offer.taken) }}</span
          >
          <div class="muted ellipsis" :title="offer.form.summary">{{ offer.form.summary }}</div>
        </div>
        <button
          :class="{ primary: offer === imports.offers[0] }"
          :autofocus="offer === imports.offers[0]"
          :disabled="!!offer.missing.length"
          @click="run(offer)"
        >
          Run
        </button>
        <button :autofocus="offer === imports.offers[0]" @click="showForm(offer)">Options…</button>
      </div>
    </div>
    <div class="buttons"><button @click="close">Cancel</button></div>
  </ModalDialog>
</template>

<style scoped>
.scroller {
  max-height: calc(100vh - 210px);
}
.offer {
  display: flex;
  align-items: center;
  gap: 8px;
  padding: 4px 6px 4px 0;
  border-top: 1px solid var(--line);
}
</style>
