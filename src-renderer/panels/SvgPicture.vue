<script setup lang="ts">
/** A drawing that fills the room that is left. As an image, it can run no script. An `svg` in the slot lies over it. */
defineProps<{ svg: string; title: string }>()
</script>

<template>
  <div class="picture"><img :src="`data:image/svg+xml,${encodeURIComponent(svg)}`" :alt="title" /><slot /></div>
</template>

<style scoped>
.picture {
  position: relative;
  flex: 1;
  min-height: 0;
  background: #10131a;
}
img,
:slotted(svg) {
  position: absolute;
  inset: 0;
  width: 100%;
  height: 100%;
  object-fit: contain;
}
</style>
