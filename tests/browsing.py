"""What a user does in the browser."""

from playwright.sync_api import expect


def field(page, key):
    return page.locator(f'[name="{key}"]')


def type_in(page, values):
    for key, text in values.items():
        one = field(page, key)
        one.evaluate("one => { while (one = one.parentElement.closest('details')) one.open = true }")
        if one.evaluate("one => one.tagName") == "SELECT":
            one.select_option(text)
        else:
            one.fill(text)
            one.blur()


def downloaded(page, button):
    with page.expect_download() as download:
        button.click()
    return download.value.path().read_bytes()


def drop(page, *paths):
    """Files or folders, as from a file manager, on the page's top right corner."""
    browser = page.context.new_cdp_session(page)
    data = {"items": [], "files": [str(path) for path in paths], "dragOperationsMask": 1}
    for kind in ("dragEnter", "dragOver", "drop"):
        browser.send("Input.dispatchDragEvent", {"type": kind, "x": 1200, "y": 15, "data": data})


def cell(page, title, view="#explore-view"):
    return page.locator(f"{view} tr", has_text=title).first.locator("td").last


def settled(page):
    expect(page.locator("#explore-status")).not_to_contain_text("Opening")
    expect(page.locator("#explore-view")).to_have_attribute("aria-busy", "false")
    expect(page.locator("#explore-message")).to_be_empty()
