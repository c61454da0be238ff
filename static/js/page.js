"use strict";

// A second tap while a form is on its way is dropped, and the first one shows progress.
const RESEND_AFTER_MS = 8000;
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post" || event.defaultPrevented) return;
  if (form.getAttribute("aria-busy")) return event.preventDefault();
  form.setAttribute("aria-busy", "true");
  if (form.enctype !== "multipart/form-data") {
    setTimeout(() => form.removeAttribute("aria-busy"), RESEND_AFTER_MS);
  }
});
window.addEventListener("pageshow", () => {
  document.querySelectorAll("form[aria-busy]").forEach((form) => form.removeAttribute("aria-busy"));
});

// A page that can no longer refresh itself must not pass for current.
document.addEventListener("htmx:afterRequest", (event) => {
  const status = event.detail.xhr.status;
  document.getElementById("offline").hidden = status > 0 && status < 500;
  if (status === 404) location.reload();
});

// A refused form opens at its first marked field, which may be far down the page.
document.querySelector(".invalid :is(input, select, textarea)")?.focus();

// A refresh replaces the links, and must not cost a keyboard user their place.
let focusedLink;
const linksTo = (href) => [...document.links].filter((link) => link.href === href);
document.addEventListener("htmx:beforeSwap", () => {
  const link = document.activeElement;
  focusedLink = link.href && { href: link.href, index: linksTo(link.href).indexOf(link) };
});
document.addEventListener("htmx:afterSwap", () => {
  if (!focusedLink || document.activeElement !== document.body) return;
  linksTo(focusedLink.href)[focusedLink.index]?.focus({ preventScroll: true });
});
