//! `conatus doc`.

use crate::support::{Folder, assert_has};

fn page(program: &str) -> String {
    let outcome = Folder::with(&[("a.2apl", program)]).conatus("doc a.2apl");
    assert_eq!(outcome.status, Some(0), "{}", outcome.errors);
    outcome.output
}

#[test]
fn a_system_has_its_comments_and_the_users_of_each_entry() {
    let folder = Folder::with(&[]);
    folder.conatus("new hello");
    let page = folder.conatus("doc hello/main.mas").output;
    assert!(page.starts_with("# main.mas\n\n## Module `host`\n\nWelcomes each guest,"), "{page}");
    assert_has(
        &page,
        "## Module `greeting`\n\nGreets guests, for any agent that includes it.\n\n### `greeted(Guest)`\n\n\
        **As a goal:** Pursued here, by saying hello.\n\n**As a belief:** The guest has been greeted.\n\n\
        | Parameter | Meaning |\n|---|---|\n| Guest | the guest's name |\n\n\
        - Belief exported by `greeting`\n- Belief imported by `host`\n\
        - Goal adopted by `host`\n- Goal pursued by `greeting`\n",
    );
}

#[test]
fn a_comment_belongs_to_the_next_entry_only() {
    let page = page(
        "% One\r\n% two.\r\n\r\n// Aside.\r\nInterface:\r\n/** Free\r\n * text.\r\n *\r\n * More.\r\n\
        * @goal Über\r\n *  all. */ // aside\r\n a, b, /* plain */ c, /**/ d",
    );
    assert_has(&page, "`a`\n\nOne two.\n\n### `a`\n\nFree text.\n\nMore.\n\n**As a goal:** Über all.\n\n");
    for entry in ["b", "c", "d"] {
        assert_has(&page, &format!("### `{entry}`\n\n- Shared with no other module"));
    }
}

#[test]
fn text_stays_text() {
    let page = page(
        "/** <script>&amp;\n\n```\n\n# title\n\n---\n\n1. [x](y) `<b>` \u{1b} */\n\
        Interface: /** @param A|B one | `two|2`\n\nthree\n@param */ p('`<i>')",
    );
    assert_has(&page, "&lt;script&gt;&amp;amp;\n\n\\`\\`\\`\n\n\\# title\n\n\\---\n\n1\\. \\[x\\](y) `<b>` ");
    assert_has(&page, "### `` p('`<i>') ``\n");
    assert_has(&page, "| A\\|B | one \\| \\`two\\|2\\` three |\n|  |  |\n");
    assert!(!page.contains('\u{1b}'));
}

#[test]
fn a_module_may_have_no_interface() {
    assert_eq!(page("Plans: skip"), "# a.2apl\n\n## Module `a`\n\nIt has no interface.\n");
}

#[test]
fn a_broken_program_gives_no_page() {
    let outcome = Folder::with(&[("a.2apl", "Interface: p(")]).conatus("doc a.2apl");
    assert_eq!((outcome.status, &*outcome.output), (Some(1), ""));
    assert_has(&outcome.errors, "a.2apl:1:");
}
